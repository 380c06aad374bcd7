import type { Command } from 'commander';

export function addExportCommand(mib: Command): void {
  mib
    .command('export')
    .description("write an SMIv2 module from a plugin's declarations; this runs its setup")
    .argument('<plugin>', "the plugin's file or package folder")
    .option('-o, --output <file>', 'where to write the module, in place of standard output')
    .option('--name <name>', "what to name the module and its objects after, in place of the subagent's name")
    .option('--identity <oid>', 'the OID of the MODULE-IDENTITY, in place of the node above the objects')
    .option('--organization <text>', "the module's ORGANIZATION")
    .option('--contact <text>', "the module's CONTACT-INFO")
    .addHelpText('after', '\nExample:\n  agentxd mib export plugins/queues.ts -o QUEUES-MIB.txt')
    .action(async (plugin, options) => (await import('./export-plugin.js')).exportPlugin(plugin, options));
}
