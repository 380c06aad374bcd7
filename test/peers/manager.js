import { netSnmp } from './net-snmp.js';

export const NO_SUCH_OBJECT = 'No Such Object available on this agent at this OID';
export const NO_SUCH_INSTANCE = 'No Such Instance currently exists at this OID';
export const END_OF_MIB_VIEW = 'No more variables left in this MIB View (It is past the end of the MIB tree)';

/**
 * Net-SNMP's tools, aimed at one agent. OIDs are relative to `root` unless they start with a dot, in
 * arguments and results alike. Reads resolve to lines such as `1.0 = INTEGER: 5`, and `get` to the values alone. An
 * error status is a last line such as `genErr at 1.0`. Anything else on standard error, a timeout included, rejects.
 */
export function createManager({
  port,
  root = '',
  version = '2c',
  community = 'public',
  host = 'udp:127.0.0.1',
  wrapper,
}) {
  const absolute = (oid) => (oid.startsWith('.') ? oid : `.${[root, oid].filter(Boolean).join('.')}`);
  const relative = (line) => (root && line.startsWith(`.${root}.`) ? line.slice(root.length + 2) : line);
  // No retries, which would hide a lost request.
  const common = [`-v${version}`, '-c', community, '-r0', '-t20', '-Ont', '--hexOutputLength=0'];

  async function run(tool, flags, args) {
    const { status, stdout, stderr } = await netSnmp(
      tool,
      [...common, ...flags, '--', `${host}:${port}`, ...args],
      wrapper,
    );
    const lines = stdout.split(/^(?=\.\d[\d.]* = |End of MIB$)/m).filter(Boolean);
    const varbinds = lines.map((line) => relative(line.trimEnd()));
    if (status === 0 && stderr === '') return varbinds;
    const [, reason] = /^Reason: \(?(\w+)/m.exec(stderr) ?? [];
    const [, blamed] = /^Failed object: (\S+)/m.exec(stderr) ?? [];
    if (!reason) throw new Error(`${tool} ended with status ${status}: ${stderr}`);
    const name = reason === 'genError' ? 'genErr' : reason;
    return [...varbinds, blamed ? `${name} at ${relative(blamed)}` : name];
  }

  return {
    get: async (...oids) => (await run('snmpget', ['-Cf'], oids.map(absolute))).map(valueIn),
    getNext: (...oids) => run('snmpgetnext', ['-Cf'], oids.map(absolute)),
    bulkGet: ({ nonRepeaters = 0, repetitions }, ...oids) =>
      run('snmpbulkget', [`-Cn${nonRepeaters}`, `-Cr${repetitions}`], oids.map(absolute)),
    walk: async (oid = '') => inSubtree(await run('snmpwalk', ['-CI'], [absolute(oid)])),
    bulkWalk: async (oid = '', repetitions = 10) =>
      inSubtree(await run('snmpbulkwalk', [`-Cr${repetitions}`], [absolute(oid)])),

    /** Each assignment is `[oid, snmpset's letter for the type, value]`. Resolves to `noError`, or to the error. */
    async set(...assignments) {
      const args = assignments.flatMap(([oid, type, value]) => [absolute(oid), type, value]);
      const last = (await run('snmpset', [], args)).at(-1);
      return last.includes(' = ') ? 'noError' : last;
    },
  };
}

export const nameIn = (line) => line.split(' = ', 1)[0];
export const valueIn = (line) => line.replace(/^\S+ = /, '');

/** The tools remark on a subtree that is empty or is the agent's last. */
function inSubtree(lines) {
  const remarks = [END_OF_MIB_VIEW, NO_SUCH_OBJECT, NO_SUCH_INSTANCE, 'End of MIB'];
  return remarks.includes(valueIn(lines.at(-1) ?? '')) ? lines.slice(0, -1) : lines;
}
