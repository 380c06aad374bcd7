import { type Command, Option } from 'commander';
import type { Flags } from './flags.js';

const VALUES = `
TYPE is one of:
  i integer    u Gauge32    c Counter32    C Counter64    t TimeTicks    a IP address    o OID    n Null
  s text       x hex bytes  d decimal bytes               b the numbers of the bits that are set
  F float, D double, U unsigned and I signed 64-bit integer, each inside an Opaque
  = the type that the MIB gives the object
Put -- before the arguments if a text begins with a dash.
`;

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

/** Adds get, walk, set, trap and listen. Their code is loaded when one of them runs. */
export function addManagerCommands(program: Command): void {
  const add = (name: 'get' | 'walk' | 'set' | 'trap' | 'listen', description: string, usage: string, help: string) => {
    const command = program.command(name).description(description).usage(`[options] ${usage}`).argument('[words...]');
    addSecurityFlags(command);
    if (name !== 'listen') addPeerFlags(command);
    addMibFlags(command);
    if (name !== 'trap') addOutputFlags(command);
    return command
      .addHelpText('after', help)
      .action(async (words: string[], flags: Flags) =>
        (await import('./run-command.js')).runCommand(name, words, flags),
      );
  };

  add(
    'get',
    'read instances from an agent',
    'ADDRESS OID...',
    '\nExample:\n  agentxd get -v2c -c public 127.0.0.1:1161 sysName.0',
  ).option('-C <letters>', 'f: do not ask again without an OID that fails', collect);
  add(
    'walk',
    'read a subtree from an agent',
    'ADDRESS [OID]',
    '\nExample:\n  agentxd walk -v2c -c public -On 127.0.0.1:1161 1.3.6.1.2.1.1',
  ).option(
    '-C <letters>',
    'rN: N repetitions in a GetBulk (10; 0 for GetNext), i: read the OID itself first, I: never read it, p: print the count',
    collect,
  );
  add(
    'set',
    'write instances of an agent',
    'ADDRESS OID TYPE VALUE...',
    `${VALUES}\nExample:\n  agentxd set -v2c -c private 192.0.2.7 sysLocation.0 s "Rack 4"`,
  ).option('-C <letters>', 'q: print nothing on success', collect);
  add(
    'trap',
    'send a trap or an inform',
    'ADDRESS UPTIME TRAP-OID [OID TYPE VALUE]...\n       agentxd trap -v1 [options] ADDRESS ENTERPRISE AGENT GENERIC SPECIFIC UPTIME [OID TYPE VALUE]...',
    `\nAn empty UPTIME or AGENT stands for this host's.\n${VALUES}\nExample:\n  agentxd trap -v2c -c public 127.0.0.1:1162 "" linkDown ifIndex.2 i 2`,
  ).option('-C <letters>', 'i: send an inform, and wait until it is acknowledged', collect);
  add(
    'listen',
    'print the traps and informs that arrive',
    '[ADDRESS...]',
    '\nThe default address is udp:0.0.0.0:162. -c may be repeated.\n\nExample:\n  agentxd listen -c public 127.0.0.1:1162',
  );
}

/** The flags with which to reach an agent and to name its objects. */
export function addAgentFlags(command: Command): void {
  addSecurityFlags(command);
  addPeerFlags(command, { timeout: 6, retries: 0 });
  addMibFlags(command);
}

function addSecurityFlags(command: Command): void {
  const { outputError } = command.configureOutput();
  // What is attached to an unknown flag may be a secret.
  command.configureOutput({
    outputError: (text, write) => outputError?.(text.replace(/(unknown option '(?:--[\w-]*|-.)).*'/s, "$1'"), write),
  });
  command
    .addOption(
      new Option('-c <community>', 'the community, for v1 and v2c').env('AGENTXD_COMMUNITY').argParser(collect),
    )
    .option('-u <user>', 'the user, for v3')
    .option('-l <level>', 'noAuthNoPriv, authNoPriv or authPriv (default: the highest that has its passwords)')
    .option('-a <protocol>', 'authentication: MD5 (default), SHA, SHA-224, SHA-256, SHA-384 or SHA-512')
    .addOption(new Option('-A <password>', 'the authentication password').env('AGENTXD_AUTH_PASSWORD'))
    .option('-x <protocol>', 'privacy: DES (default), AES, AES-192, AES-256, AES-192-C or AES-256-C')
    .addOption(new Option('-X <password>', 'the privacy password').env('AGENTXD_PRIV_PASSWORD'))
    .option('-e <hex>', "the authoritative engine's ID: an agent's, a trap's sender's or an inform's receiver's");
}

function addPeerFlags(command: Command, { timeout = 1, retries = 5 } = {}): void {
  command
    .option('-v <version>', '1, 2c or 3 (default: 3 with -u, otherwise 2c)')
    .option('-n <context>', 'the context, for v3')
    .option('-E <hex>', 'the context engine ID, for v3')
    .option('-t <seconds>', `how long each attempt waits (default: ${timeout})`)
    .option('-r <retries>', `attempts after the first (default: ${retries})`);
}

function addMibFlags(command: Command): void {
  command
    .option('-m <modules>', 'MIB modules to load, separated by ":", or ALL (default: $MIBS)', collect)
    .option('-M <folders>', 'folders of MIB files, searched before $MIBDIRS and the usual ones', collect);
}

function addOutputFlags(command: Command): void {
  command
    .option(
      '-O <letters>',
      'n: numeric OIDs, s: no module names, f: full names, b: numeric indexes, e: no labels, U: no units, q: no types or "=", Q: no types, v: values only, x: strings in hex, a: strings as text, t: raw TimeTicks',
      collect,
    )
    .option('--json', 'print one JSON object a line');
}
