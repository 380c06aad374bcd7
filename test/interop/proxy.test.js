import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startAgentxd } from '../peers/agentxd.js';
import { netSnmp, startSnmpd, startTableSubagent } from '../peers/net-snmp.js';
import { startScriptedPeer } from '../support/scripted-peer.js';
import { OPS } from '../support/v3-rig.js';
import { BASE } from '../support/varbinds.js';

const VERSIONS = ['v1', 'v2c', 'v3'];
const REMOTE = `${BASE}.1`;
const V3 = ['-v3', '-uops', '-lauthPriv', '-aSHA-256', '-xAES', '-A', OPS.auth.password, '-X', OPS.priv.password];
const ENGINE = '80001f8804666172';
const movedTo = (version) => `${BASE}.${20 + VERSIONS.indexOf(version)}`;

let snmpd;
let subagent;
let master;
let counter = 0;

beforeAll(async () => {
  const user = `createUser ops SHA-256 ${OPS.auth.password} AES ${OPS.priv.password}`;
  snmpd = await startSnmpd({ conf: `exactEngineID 0x${ENGINE}\n${user}\nrwuser ops priv` });
  subagent = await startTableSubagent({ agentx: snmpd.agentx, rows: 2 });
  const target = (version) => {
    const secret = version === 'v3' ? { user: 'ops' } : { community: 'public' };
    return { to: `127.0.0.1:${snmpd.port}`, version, timeout: 10, ...secret };
  };
  master = await startAgentxd({
    users: [OPS],
    communities: ['', ...VERSIONS].map((context) => ({ name: `to-${context}`, read: 'all', write: 'all', context })),
    proxy: [
      ...VERSIONS.map((version) => ({ ...target(version), context: version })),
      ...VERSIONS.map((version) => ({ ...target(version), subtree: movedTo(version), remoteSubtree: REMOTE })),
      { ...target('v2c'), subtree: REMOTE },
      { ...target('v3'), engineId: ENGINE },
    ],
  });
});
afterAll(() => Promise.all([master?.stop(), subagent?.stop(), snmpd?.stop()]));

/** Runs a tool with names that are relative to `root`, and resolves to all that it prints. */
async function run(tool, flags, root, name, ...value) {
  const args = [...flags, '-r0', '-t20', '-Onq', `127.0.0.1:${master.port}`, `${root}${name}`, ...value];
  const { stdout, stderr } = await netSnmp(tool, args);
  const lines = `${stdout}${stderr}`.replaceAll(`.${root}`, '').trim().split('\n');
  return lines.filter((line) => !/^End of MIB|No more variables/.test(line));
}

const login = (version, context) => (version === 'v3' ? [...V3, '-n', context] : [`-${version}`, `-cto-${context}`]);
const NARROW = ['2.1 1', '2.2 2', '3.1 "row-1"', '3.2 "row-2"', '4.1 1000', '4.2 2000'].map((cell) => `.2.1.${cell}`);
const WIDE = [...NARROW, '.2.1.5.1 4294967297', '.2.1.5.2 8589934594'];

describe.each(VERSIONS.flatMap((up) => VERSIONS.map((down) => [up, down])))(
  'a %s manager and a %s snmpd',
  (up, down) => {
    test.each([
      ['by context', down, REMOTE],
      ['through a moved subtree', '', movedTo(down)],
    ])('walk, get and set %s', async (_, context, root) => {
      const ask = (tool, ...args) => run(tool, login(up, context), root, ...args);
      const hasV1 = up === 'v1' || down === 'v1';
      const value = ++counter;
      const [table, wide, refused] = await Promise.all([
        ask(up === 'v1' ? 'snmpwalk' : 'snmpbulkwalk', '.2'),
        ask('snmpget', '.2.1.5.1'),
        ask('snmpset', '.1.0', 's', 'text'),
      ]);
      expect(table).toEqual(hasV1 ? NARROW : WIDE);
      expect(wide.join()).toContain(up === 'v1' ? 'noSuchName' : down === 'v1' ? 'No Such Object' : '4294967297');
      expect(refused.join()).toContain(hasV1 ? 'badValue' : 'wrongType');
      expect(await ask('snmpset', '.1.0', 'i', value)).toEqual([`.1.0 ${value}`]);
      expect(await ask('snmpget', '.1.0')).toEqual([`.1.0 ${value}`]);
    });
  },
);

test('a subtree is mounted under its own name', async () => {
  expect(await run('snmpbulkwalk', login('v2c', ''), REMOTE, '.2')).toEqual(WIDE);
});

test('a context engine ID selects the other agent', async () => {
  const [line] = await run('snmpget', [...V3, '-E', `0x${ENGINE}`], '1.3.6.1.6.3.10.2.1.1', '.0');
  expect(line.replace(/^\.0 |[" ]/g, '').toLowerCase()).toBe(ENGINE);
});

test('the master stops cleanly while a proxied request waits', async () => {
  const dead = await startScriptedPeer();
  const other = await startAgentxd({ proxy: [{ subtree: REMOTE, to: dead.to, community: 'far', timeout: 600 }] });
  onTestFinished(() => other.stop());
  await netSnmp('snmpget', ['-v2c', '-cpublic', '-r0', '-t0.1', `127.0.0.1:${other.port}`, `${REMOTE}.0`]);
  await dead.until(1);
  expect(await other.stop()).toMatchObject({ status: 0 });
});
