import type { Command } from 'commander';
import { addAgentFlags } from '../manager/commands.js';

const HELP = `
A plugin is run behind a master of its own. An agent needs -c or -u, and is only read. Each of the three phases ends
with its seconds or its count.

Examples:
  agentxd bench plugins/queues.ts
  agentxd bench -c public 127.0.0.1:1161 ifTable`;

export function addBenchCommand(program: Command): void {
  const command = program
    .command('bench')
    .description('measure the latency and throughput of a plugin, or of a running agent')
    .argument('<target>', "a plugin's file or folder, or an agent's address")
    .argument('[oid]', 'the subtree to read (default: all of a plugin, and mib-2 of an agent)')
    .option('--seconds <seconds>', 'the length of each phase', '2')
    .option('--count <requests>', 'the most requests in each phase', '200000')
    .option('--in-flight <requests>', 'how many are sent at once for throughput', '32')
    .option('--json', 'print the figures as JSON');
  addAgentFlags(command);
  command.addHelpText('after', HELP).action(async (...given) => {
    const [target, oid, options] = given;
    await (await import('./bench.js')).bench(target, oid, options);
  });
}
