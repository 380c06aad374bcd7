import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager, nameIn, valueIn } from '../peers/manager.js';
import { startSnmpd } from '../peers/net-snmp.js';
import { startProcess } from '../peers/process.js';

const HR = '.1.3.6.1.2.1.25';
const UCD = '.1.3.6.1.4.1.2021';
const TITLE = 'odd (na) me';
// Mounts and devices may change between two walks, and a busy machine may be late with sizes.
const UNTIL_SETTLED = { timeout: 20_000, interval: 500 };

const CONF = `disk /dev/shm 2000000000
disk /no/such/mount
includeAllDisks 0%
load 9000 8000
swap 2000000000
proc "${TITLE}" 0 0
proc absent
proc "${TITLE}" 9 5`;
const OPTIONS = {
  disks: [{ path: '/dev/shm', minFree: 2_000_000_000 }, { path: '/no/such/mount' }],
  allDisks: 0,
  load: [9000, 8000],
  minSwap: 2_000_000_000,
  processes: [{ name: TITLE, max: 0, min: 0 }, { name: 'absent' }, { name: TITLE, max: 9, min: 5 }],
};

let started = [];
let pid;
let ours;
let theirs;
beforeAll(async () => {
  const program = `require('fs').writeFileSync('/proc/self/comm', '${TITLE}'); 
    console.log('ready'); setInterval(() => {}, 1e6)`;
  const idle = await startProcess(process.execPath, ['-e', program], { ready: 'ready' });
  pid = idle.pid;
  started = [idle];
  started.push(await startSnmpd({ conf: CONF }));
  started.push(await startAgentxd({ plugins: [{ bundled: 'host', options: OPTIONS }] }));
  [theirs, ours] = started.slice(1).map(({ port }) => createManager({ port }));
});
afterAll(() => Promise.all(started.map((each) => each.stop())));

const columnOf = (line, base) => Number(line.slice(base.length + 1).split('.')[0]);
const typeOf = (line) =>
  /^([\w-]+): /.exec(valueIn(line))?.[1].replace('Hex-', '') ?? (valueIn(line) === '""' ? 'STRING' : 'ticks');

// The subtree, its columns whose values move, and what to leave out: sizes that move, disks, and nameless processors.
test.each([
  ['hrSystem', `${HR}.1`, [1, 2, 5, 6]],
  ['hrMemorySize', `${HR}.2.2`, []],
  ['hrStorageTable', `${HR}.2.3.1`, [6], /\.5\.(7|8|11) = /],
  ['hrDeviceTable', `${HR}.3.2.1`, [6], /\.39\d{4} = |\.3\.19\d{4} = (?!.*: .*: )/],
  ['hrProcessorTable', `${HR}.3.3.1`, [2]],
  ['hrNetworkTable', `${HR}.3.4.1`, []],
  ['hrFSTable', `${HR}.3.8.1`, []],
  ['prTable', `${UCD}.2.1`, []],
  ['memory', `${UCD}.4`, [4, 6, 11, 13, 14, 15, 19, 21, 22, 24, 25, 26, 27, 101]],
  ['dskTable', `${UCD}.9.1`, [7, 8, 9, 10, 13, 14, 15, 16, 101]],
  ['laTable', `${UCD}.10.1`, [3, 5, 6]],
  [
    'systemStats',
    `${UCD}.11`,
    [3, 4, 5, 6, 7, 8, 9, 10, 11, 50, 51, 52, 53, 54, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66],
  ],
  ['diskIOTable', `${UCD}.13.15.1.1`, [3, 4, 5, 6, 9, 10, 11, 12, 13, 14]],
])('%s has the names, types and stable values of snmpd', async (_name, base, moving, ignored) => {
  const stable = async (manager) =>
    (await manager.bulkWalk(base, 50))
      .filter((line) => !ignored?.test(line))
      .map((line) => (moving.includes(columnOf(line, base)) ? `${nameIn(line)} is ${typeOf(line)}` : line));
  // We have more: averages within the first minute, and a container's root.
  const lacking = async () => {
    const [expected, actual] = await Promise.all([stable(theirs), stable(ours)]);
    expect(expected.length).toBeGreaterThan(0);
    return expected.filter((line) => !actual.includes(line));
  };
  await expect.poll(lacking, UNTIL_SETTLED).toEqual([]);
});

test('we list no file system that snmpd does not, but for the root', async () => {
  const mounts = async (manager) =>
    (await manager.bulkWalk(`${HR}.2.3.1.3`)).filter((line) => valueIn(line) !== 'STRING: "/"');
  await vi.waitFor(async () => expect(await mounts(ours)).toEqual(await mounts(theirs)), UNTIL_SETTLED);
});

test('a process has the same row', async () => {
  const columns = [1, 2, 3, 4, 5, 6].map((column) => `${HR}.4.2.1.${column}.${pid}`);
  const expected = await theirs.get(...columns);
  expect(expected[1]).toBe(`STRING: "${TITLE}"`);
  await expect.poll(() => ours.get(...columns), UNTIL_SETTLED).toEqual(expected);
});

test.each([
  ['hrSystemUptime', `${HR}.1.1.0`],
  ['hrSWRunPerfMem', `${HR}.5.1.1.2.PID`],
  ['ssCpuRawIdle', `${UCD}.11.53.0`],
  ['ssIORawReceived', `${UCD}.11.58.0`],
])('%s has the same unit', async (_name, oid) => {
  const read = async (manager) => Number(/\d+$/.exec((await manager.get(oid.replace('PID', pid)))[0])[0]) + 1;
  await expect.poll(async () => (await read(ours)) / (await read(theirs)), UNTIL_SETTLED).toBeCloseTo(1, 0);
});
