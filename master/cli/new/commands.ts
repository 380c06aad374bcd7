import type { Command } from 'commander';
import { pathOption } from '../mib/commands.js';

/** Adds the commands for a plugin's author. */
export function addPluginCommands(program: Command): void {
  program
    .command('new')
    .description('write a plugin that runs, and its test')
    .argument('<name>', "the plugin's name")
    .option('--mib <file>', 'serve the scalars and tables of this MIB, with sample values')
    .addOption(pathOption())
    .option('--dir <dir>', 'the folder to write to', '.')
    .addHelpText('after', '\nExample:\n  agentxd new ups --mib UPS-MIB.txt --dir plugins')
    .action(async (name, options) => (await import('./new-plugin.js')).newPlugin(name, options));
  program
    .command('test')
    .description("run tests of plugins with Node's test runner; TypeScript and the SDK need no installation")
    .argument('<files...>', 'the tests')
    .addHelpText('after', '\nExample:\n  agentxd test plugins/ups.test.ts')
    .action(async (files) => (await import('./run-tests.js')).runTests(files));
}
