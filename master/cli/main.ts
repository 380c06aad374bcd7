#!/usr/bin/env node
import { Command } from 'commander';
import { OperatorError } from '../operator-error.js';
import { VERSION } from '../version.js';

// Each command loads its own code, so that none pays for the others.
const program = new Command('agentxd')
  .description('An extensible SNMP agent')
  .version(VERSION)
  .showSuggestionAfterError();

program
  .command('run')
  .description('run the master in the foreground')
  .requiredOption('-c, --config <file>', 'the configuration')
  .option('--state <dir>', 'the folder for durable state, in place of the configured one')
  .addHelpText('after', '\nExample:\n  agentxd run --config /etc/agentxd/agentxd.yaml')
  .action(async (options) => (await import('./run.js')).run(options));

program
  .command('check')
  .description('validate a configuration and compile its plugins, without running anything')
  .requiredOption('-c, --config <file>', 'the configuration')
  .addHelpText('after', '\nExample:\n  agentxd check --config agentxd.yaml')
  .action(async (options) => (await import('./check.js')).check(options));

program
  .command('demo')
  .description('run the example plugins on loopback, and print what to try')
  .option('-p, --port <port>', 'the UDP port', '1161')
  .addHelpText('after', '\nExample:\n  agentxd demo --port 2161')
  .action(async (options) => (await import('./demo.js')).demo(options));

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof OperatorError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
