#!/usr/bin/env node
import { Command } from 'commander';
import { OperatorError } from '../operator-error.js';
import { VERSION } from '../version.js';
import { addBenchCommand } from './bench/command.js';
import { addControlCommands } from './control/commands.js';
import { addManagerCommands } from './manager/commands.js';
import { addMibCommands } from './mib/commands.js';
import { addPluginCommands } from './new/commands.js';

/** Puts commander's complaint and its suggestion on one line, and gives a fix where it has none. */
function usageFault(text: string): string {
  const [, cause, suggestion] = /^(?:error: )?(.*?)\.?(?:\n\(Did (.*)\))?\n?$/s.exec(text) ?? [];
  const command = program.commands.find((each) => each.name() === program.args[0]);
  const help = `see "agentxd ${command ? `${command.name()} ` : ''}--help"`;
  return `agentxd: ${cause}; ${suggestion ? `did ${suggestion}` : help}`;
}

/** Not commander's requiredOption, which would report a mistyped --config as missing. */
function withConfig<Options extends { config?: string }>(options: Options): Options & { config: string } {
  const { config } = options;
  if (!config) throw new OperatorError('agentxd: no configuration is named; add --config FILE');
  return { ...options, config };
}

// Each command loads its own code, so that none pays for the others.
const program: Command = new Command('agentxd')
  .description('An extensible SNMP agent')
  .version(VERSION)
  .addHelpText('after', '\nExample:\n  agentxd demo --port 1161')
  .configureOutput({ outputError: (text, write) => write(`${usageFault(text)}\n`) });

program
  .command('run')
  .description('run the master in the foreground')
  .option('-c, --config <file>', 'the configuration (required)')
  .option('--state <dir>', 'the folder for durable state, in place of the configured one')
  .addHelpText('after', '\nExample:\n  agentxd run --config /etc/agentxd/agentxd.yaml')
  .action(async (options) => (await import('./run.js')).run(withConfig(options)));

program
  .command('check')
  .description('validate a configuration and compile its plugins, without running anything')
  .option('-c, --config <file>', 'the configuration (required)')
  .addHelpText('after', '\nExample:\n  agentxd check --config agentxd.yaml')
  .action(async (options) => (await import('./check.js')).check(withConfig(options)));

program
  .command('import')
  .description('print the YAML that is equivalent to an snmpd.conf')
  .argument('<file>', 'the snmpd.conf')
  .addHelpText('after', '\nExample:\n  (umask 077; agentxd import /etc/snmp/snmpd.conf > agentxd.yaml)')
  .action(async (file) => (await import('./import.js')).importFile(file));

program
  .command('demo')
  .description('run the bundled subagents and the example plugins on loopback, and print what to try')
  .option('-p, --port <port>', 'the UDP port', '1161')
  .addHelpText('after', '\nExample:\n  agentxd demo --port 2161')
  .action(async (options) => (await import('./demo.js')).demo(options));

program.command('snmpd').description("run in snmpd's place, with its flags and its snmpd.conf").helpOption(false);

addControlCommands(program);
addManagerCommands(program);
addMibCommands(program);
addPluginCommands(program);
addBenchCommand(program);

try {
  // snmpd's flags follow getopt's rules, which are not commander's.
  const [first, ...others] = process.argv.slice(2);
  if (first === 'snmpd') await (await import('./snmpd/command.js')).snmpd(others);
  else if (first === 'help' && others[0] === 'snmpd') await (await import('./snmpd/command.js')).snmpd(['-h']);
  else await program.parseAsync();
} catch (error) {
  if (!(error instanceof OperatorError)) throw error;
  console.error(error.message);
  process.exitCode = error.exitCode;
}
