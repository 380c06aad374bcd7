import { cpus, totalmem } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { HR, makeRoot, pass, serveHost, UCD } from './fixture.js';

const serveFiles = async (files, options) => {
  const fixture = makeRoot(files);
  return { ...fixture, ...(await serveHost({ root: fixture.root, ...options })) };
};
const meminfo = (sizes) =>
  Object.entries(sizes)
    .map(([name, size]) => `${name}:   ${size} kB\n`)
    .join('');
const stat = (lines) =>
  Object.entries(lines)
    .map(([name, counts]) => `${name} ${counts.join(' ')}\n`)
    .join('');

test('memory has the rows and meanings of snmpd', async () => {
  const sizes = { MemTotal: 8000, MemFree: 1000, MemAvailable: 5000, Buffers: 200, Cached: 3000, SwapCached: 9 };
  const { below } = await serveFiles(
    { 'proc/meminfo': meminfo({ ...sizes, SwapTotal: 900, SwapFree: 600, Shmem: 50, SReclaimable: 70 }) },
    { minSwap: 600 },
  );
  expect(await below(`${HR}.2.3.1.5`)).toEqual({ 1: 8000, 3: 8900, 6: 8000, 7: 3070, 8: 50, 10: 900, 11: 5000 });
  expect(await below(`${HR}.2.3.1.6`)).toEqual({ 1: 7000, 3: 7300, 6: 200, 7: 3070, 8: 50, 10: 300, 11: 0 });
  expect(await below(`${UCD}.4`)).toMatchObject({
    '4.0': 600,
    '6.0': 1000,
    '11.0': 1600,
    '22.0': 1600n,
    '27.0': 5000n,
    '100.0': 1,
    '101.0': 'Running out of swap space (600)',
  });
});

test('6 TiB of memory saturates what cannot be scaled', async () => {
  const { agent, row } = await serveFiles({ 'proc/meminfo': meminfo({ MemTotal: 6 * 2 ** 30, MemFree: 2 ** 30 }) });
  expect(await row(`${HR}.2.3`, 1)).toMatchObject({ 4: 4096, 5: 1.5 * 2 ** 30, 6: 1.25 * 2 ** 30 });
  expect(await agent.get(`${HR}.2.2.0`)).toBe(2 ** 31 - 1);
  expect(await agent.get(`${UCD}.4.5.0`)).toBe(2 ** 31 - 1);
  expect(await agent.get(`${UCD}.4.20.0`)).toBe(6n * 2n ** 30n);
});

test('load averages are checked against limits, of which the last repeats', async () => {
  const { agent, below } = await serveFiles({ 'proc/loadavg': '1.50 0.29 4.00 1/99 7\n' }, { load: [2, 4] });
  expect(await below(`${UCD}.10.1.3`)).toEqual({ 1: '1.50', 2: '0.29', 3: '4.00' });
  expect(await below(`${UCD}.10.1.4`)).toEqual({ 1: '2.00', 2: '4.00', 3: '4.00' });
  expect(await below(`${UCD}.10.1.5`)).toEqual({ 1: 150, 2: 29, 3: 400 });
  expect(await below(`${UCD}.10.1.101`)).toEqual({ 1: '', 2: '', 3: '15 min Load Average too high (= 4.00)' });
  expect(Buffer.from(await agent.get(`${UCD}.10.1.6.1`)).toString('hex')).toBe('9f78043fc00000');
});

test('percentages and rates cover the last minute, and the time since boot at first', async () => {
  const at = (user, idle, ctxt) => ({
    'proc/stat': stat({ cpu: [user, 0, 0, idle], cpu0: [user, 0, 0, idle, 0, 0, 0, 0, user], ctxt: [ctxt] }),
  });
  const { agent, below, write } = await serveFiles(at(9000, 1000, 0));
  expect(await agent.get(`${HR}.3.3.1.2.196608`)).toBe(90);
  for (let step = 1; step <= 24; step++) {
    const [busy, calm] = [Math.min(step, 12), Math.max(step - 12, 0)];
    write(at(9000 + 500 * busy + 125 * calm, 1000 + 375 * calm, 50 * busy + 1000 * calm));
    await pass(5);
    if (step === 12) expect(await agent.get(`${HR}.3.3.1.2.196608`)).toBe(100);
  }
  expect(await agent.get(`${HR}.3.3.1.2.196608`)).toBe(25);
  expect(await below(`${UCD}.11`)).toMatchObject({ '8.0': 200, '9.0': 25, '10.0': 0, '11.0': 75, '50.0': 16_500 });
});

test('a counter that steps back never goes down, and a large step does not freeze it', async () => {
  const waiting = (ticks) => ({ 'proc/stat': stat({ cpu: [2 ** 32 + 5, 0, 0, 0, ticks] }) });
  const { agent, write } = await serveFiles(waiting(5000));
  const seen = [];
  for (const ticks of [4990, 5010, 1000, 1020]) {
    write(waiting(ticks));
    await pass(2);
    seen.push(await agent.get(`${UCD}.11.54.0`));
  }
  expect(seen).toEqual([5000, 5010, 5010, 5030]);
  expect(await agent.get(`${UCD}.11.50.0`)).toBe(5);
});

test('processors keep their indexes as others come and go', async () => {
  const online = (...numbers) => ({
    'proc/stat': stat(Object.fromEntries(numbers.map((number) => [`cpu${number}`, [100, 0, 0, 300]]))),
    'proc/cpuinfo': numbers.map((n) => `processor\t: ${n}\nvendor_id\t: Acme\nmodel name\t: Z${n}\n\n`).join(''),
  });
  const { agent, below, write } = await serveFiles(online(0, 1));
  expect(await below(`${HR}.3.2.1.3`)).toMatchObject({ 196608: 'Acme: Z0', 196609: 'Acme: Z1' });
  write(online(0, 2, 10));
  await pass(2);
  expect(await below(`${HR}.3.3.1.2`)).toEqual({ 196608: 25, 196610: 25, 196618: 25 });
  expect(await below(`${HR}.3.2.1.3`)).toMatchObject({ 196608: 'Acme: Z0', 196618: 'Acme: Z10' });
  expect(await agent.get(`${UCD}.11.67.0`)).toBe(3);
});

test('block devices count in 64 bits, keep their indexes and average their busy time', async () => {
  const line = (name, busy) => `   8       0 ${name} 7 0 ${2 ** 33 + 1} 0 9 0 4 0 0 ${busy} 0\n`;
  const { row, write } = await serveFiles({ 'proc/diskstats': line('sda', 0) + line('sdb', 0) });
  for (let step = 1; step <= 12; step++) {
    write({ 'proc/diskstats': line('sdb', 5000 * step) });
    await pass(5);
  }
  expect(await row(`${UCD}.13.15.1`, 1)).toEqual({});
  expect(await row(`${UCD}.13.15.1`, 2)).toEqual({
    ...{ 1: 2, 2: 'sdb', 3: 512, 4: 2048, 5: 7, 6: 9, 9: 63, 10: 18, 11: 6 },
    ...{ 12: 2n ** 42n + 512n, 13: 2048n, 14: 60_000_000n },
  });
});

test('a root without proc is reported, and nothing fails', async () => {
  const { agent } = await serveFiles({});
  await agent.checkConformance();
  expect(JSON.stringify(agent.logs)).toMatch(/proc is missing or empty/);
  expect(await agent.get(`${HR}.2.2.0`)).toBeUndefined();
});

test('another system gets what Node can tell, and one line in the log', async () => {
  const platform = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value: 'darwin' });
  onTestFinished(() => Object.defineProperty(process, 'platform', platform));
  const { agent, below } = await serveHost({});
  await agent.checkConformance();
  expect(await agent.get(`${HR}.2.2.0`)).toBe(Math.floor(totalmem() / 1024));
  expect(await below(`${HR}.2.3.1.3`)).toEqual({ 1: 'Physical memory', 31: '/' });
  expect(Object.keys(await below(`${HR}.3.3.1.2`))).toHaveLength(cpus().length);
  expect(await below(`${HR}.4`)).toEqual({});
  expect(JSON.stringify(agent.logs).match(/darwin is not Linux/g)).toHaveLength(1);
});
