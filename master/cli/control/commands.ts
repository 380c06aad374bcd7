import { type Command, Option } from 'commander';

const FINDING = `
The master is found by its state folder: --state, that of --config, $AGENTXD_STATE, /var/lib/agentxd or snmpd's.
The exit status is 3 if it cannot be reached.`;

/** Adds the commands that ask a running master. */
export function addControlCommands(program: Command): void {
  const add = (name: string, description: string, example: string) =>
    program
      .command(name)
      .description(description)
      .option('--state <dir>', "the master's state folder")
      // Beside -v and -M, -c would be taken for the community.
      .option(`${name === 'explain' ? '' : '-c, '}--config <file>`, 'the configuration that names it')
      .addHelpText('after', `${FINDING}\n\nExample:\n  agentxd ${example}`);

  add('status', 'show the listeners, plugins, sessions and targets of a running master', 'status --json')
    .option('--all', 'list every region and index')
    .option('--json', 'print all of it as JSON')
    .action(async (options) => (await import('./status.js')).status(options));

  add('explain', 'show who serves an OID, who may read it, and what a read gives now', 'explain sysName.0 --user ops')
    .argument('<oid>', 'numbers or a name')
    .addOption(new Option('--community <name>', 'decide access for this community').conflicts('user'))
    .addOption(new Option('--from <address>', "with --community: the manager's IP address").conflicts('user'))
    .addOption(new Option('-v <version>', 'with --community: 1 or 2c (default: 2c)').conflicts('user'))
    .option('--user <name>', 'decide access for this SNMPv3 user')
    .option('--level <level>', 'with --user: noAuthNoPriv, authNoPriv or authPriv (default: its highest)')
    .option('--context <name>', "the context (default: the community's, or the default context)")
    .option('-M <folders>', 'folders of MIB files, for names')
    .action(async (oid, options) => (await import('./explain.js')).explain(oid, options));

  add('top', 'watch the rate, latency, timeouts and queue of each subagent', 'top --sort latency')
    .option('-d, --interval <seconds>', 'the time between two readings', '1')
    .addOption(
      new Option('--sort <column>', 'what comes first')
        .choices(['rate', 'latency', 'timeouts', 'queue', 'name'])
        .default('rate'),
    )
    .option('-n, --count <readings>', 'print so many readings as plain text (default without a terminal: 1)')
    .action(async (options) => (await import('./top/top.js')).top(options));

  add(
    'reload',
    'make a running master read the configuration that it was started with again',
    'reload --state /var/lib/agentxd',
  ).action(async (options) => (await import('./reload.js')).reload(options));
}
