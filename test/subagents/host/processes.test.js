import { expect, test, vi } from 'vitest';
import { Files } from '../../../subagents/host/sources/files.js';
import { HR, makeRoot, pass, serveHost, UCD } from './fixture.js';

const RUN = `${HR}.4.2`;

function processFiles(pid, name, { state = 'S', flags = 0, command = `${name}\0`, startTime = 5 } = {}) {
  return {
    [`proc/${pid}/stat`]: `${pid} (${name}) ${state} 1 1 1 0 -1 ${flags} 0 0 0 0 30 12 0 0 20 0 1 0 ${startTime} 999 0 0\n`,
    [`proc/${pid}/cmdline`]: command,
  };
}

async function serveProcesses(processes, options) {
  const fixture = makeRoot(Object.assign({}, ...processes.map((each) => processFiles(...each))));
  return { ...fixture, ...(await serveHost({ root: fixture.root, ...options })) };
}

test('odd names and long commands are served whole or cut between characters', async () => {
  const { agent, row } = await serveProcesses([
    [7, 'a) R (b\nc', { state: 'R', command: '/bin/a b\0-x\0y z\0\0wiped\0' }],
    [8, 'long', { command: `${'€'.repeat(50)}\0x${'😀'.repeat(50)}\0` }],
    [9, 'kworker/0:1', { state: 'I', flags: 0x20_0040, command: '' }],
    [10, 'sh', { command: 'sh\0-c\0one\ntwo\0' }],
  ]);
  expect(await row(RUN, 7)).toEqual({
    ...{ 1: 7, 2: 'a) R (b\nc', 3: '0.0', 4: '/bin/a b', 5: '-x y z' },
    ...{ 6: 'application', 7: 'running' },
  });
  expect(await row(RUN, 8)).toMatchObject({ 4: '€'.repeat(42), 5: `x${'😀'.repeat(31)}` });
  expect(await row(RUN, 9)).toMatchObject({ 4: '', 5: '', 6: 'operatingSystem' });
  expect(await row(RUN, 10)).toMatchObject({ 5: '-c one\n' });
  expect(await agent.get(`${HR}.5.1.1.1.7`)).toBe(42);
  await agent.checkConformance();
});

test('a new process is there at once, and one that has half gone fails nothing', async () => {
  const { below, write, remove } = await serveProcesses([
    [1, 'init'],
    [20, 'going'],
    [100, 'last'],
  ]);
  remove('proc/20/stat');
  remove('proc/100/cmdline');
  expect(await below(`${RUN}.1.4`)).toEqual({ 1: 'init', 100: '' });
  write(processFiles(30, 'new'));
  expect(await below(`${RUN}.1.2`)).toEqual({ 1: 'init', 30: 'new', 100: 'last' });
});

test('the command of a process that waits for a device is not read again', async () => {
  const { agent, write } = await serveProcesses([[5, 'cp']]);
  const paths = [await agent.get(`${RUN}.1.4.5`)];
  for (const change of [{ state: 'D' }, { state: 'D', startTime: 6 }, { startTime: 6 }]) {
    write(processFiles(5, 'cp', { command: 'other\0', ...change }));
    await pass(2);
    paths.push(await agent.get(`${RUN}.1.4.5`));
  }
  expect(paths).toEqual(['cp', 'cp', '', 'other']);
});

test('a request reads only the processes that it reaches', async () => {
  const { agent, below } = await serveProcesses(
    Array.from({ length: 250 }, (_, at) => [at + 1, 'worker']),
    {
      processes: [{ name: 'worker' }],
    },
  );
  const reads = vi.spyOn(Files.prototype, 'bytes');
  expect(await agent.get(`${RUN}.1.2.200`)).toBe('worker');
  expect(reads.mock.calls.map(([path]) => path)).toEqual(['proc/200/stat']);
  reads.mockRestore();
  expect(await below(`${UCD}.2.1.5`)).toEqual({ 1: 250 });
});

test('process checks have the defaults and the words of snmpd', async () => {
  const cases = [
    [{ name: 'web' }, ''],
    [{ name: 'db' }, 'No db process running'],
    [{ name: 'db', max: 3 }, ''],
    [{ name: 'web', max: 1 }, 'Too many web running (# = 2)'],
    [{ name: 'web', max: 0, min: 3 }, 'Too few web running (# = 2)'],
    [{ name: 'web', max: 0, min: 0 }, 'web process should not be running.'],
    [{ name: 'web', max: 2, min: 2 }, ''],
    [{ name: 'web', min: 0 }, ''],
  ];
  const { below } = await serveProcesses(
    [
      [1, 'web'],
      [2, 'web'],
    ],
    { processes: cases.map(([check]) => check) },
  );
  expect(Object.values(await below(`${UCD}.2.1.101`))).toEqual(cases.map(([, message]) => message));
  expect(Object.values(await below(`${UCD}.2.1.100`))).toEqual(cases.map(([, message]) => (message ? 1 : 0)));
});

test('users are the sessions of utmp whose process still runs', async () => {
  const record = (type, pid) => {
    const bytes = Buffer.alloc(process.arch === 'arm64' ? 400 : 384);
    bytes.writeInt16LE(type, 0);
    bytes.writeInt32LE(pid, 4);
    return bytes;
  };
  const { below, write } = await serveProcesses([
    [1, 'getty'],
    [2, 'login'],
    [3, 'sshd'],
  ]);
  write({ 'run/utmp': Buffer.concat([record(6, 1), record(7, 2), record(7, 3), record(7, 4)]) });
  expect(await below(`${HR}.1`)).toMatchObject({ '5.0': 2, '6.0': 3 });
});
