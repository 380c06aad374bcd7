import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { Numbering } from '../../../subagents/host/sources/numbering.js';
import { THREADS } from '../../../subagents/host/sources/statfs-process.js';
import { HR, makeRoot, pass, serveHost, UCD } from './fixture.js';

const children = vi.hoisted(() => []);

// In the child, statfs reads the mount's file `usage`. A named pipe there holds a thread, as a dead server does.
vi.mock('node:child_process', async (original) => {
  const real = await original();
  const patch = `require('node:fs').statfs = (path, done) => require('node:fs').readFile(
    Buffer.concat([path, Buffer.from('/usage')]), (error, text) => done(error, error || JSON.parse(text)));`;
  const spawn = (command, [flag, program], options) => {
    children.push(real.spawn(command, [flag, patch + program], options));
    return children.at(-1);
  };
  return { ...real, spawn };
});
beforeEach(() => void children.splice(0));

const STORAGE = `${HR}.2.3`;
const DISKS = `${UCD}.9`;

const usage = (blocks, more) =>
  JSON.stringify({ bsize: 4096, blocks, bfree: blocks / 4, bavail: blocks / 5, files: 200, ffree: 150, ...more });
const mounts = (...lines) => ({ 'proc/mounts': lines.map((line) => `${line} rw 0 0\n`).join('') });

async function serveMounts(files, options) {
  const fixture = makeRoot(files);
  const hang = (...paths) => {
    const pipes = paths.map((path) => join(fixture.root, path, 'usage'));
    for (const pipe of pipes) mkdirSync(dirname(pipe), { recursive: true });
    execFileSync('mkfifo', pipes);
  };
  return { ...fixture, hang, ...(await serveHost({ root: fixture.root, ...options })) };
}

/** On a busy machine the child may miss a request, which is then answered without it. */
async function eventually(read, expected) {
  for (const deadline = Date.now() + 20_000; ; await new Promise((resolve) => setTimeout(resolve, 20))) {
    await pass(2);
    const actual = await read();
    try {
      return expect(actual).toMatchObject(expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

test('a volume of 100 TB is scaled, saturated and split', async () => {
  const blocks = 1e14 / 4096 - 5;
  const { row } = await serveMounts({ ...mounts('/dev/md0 / xfs'), usage: usage(blocks) }, { allDisks: 25 });
  await eventually(() => row(STORAGE, 31), { 4: 65_536, 5: 1_525_878_905, 6: 1_144_409_179 });
  const disk = await row(DISKS, 1);
  expect(disk).toMatchObject({ 6: 2 ** 31 - 1, 7: 2 ** 31 - 1, 8: 2 ** 31 - 1, 9: 75, 10: 25, 100: 1 });
  expect(disk[101]).toBe('/: less than 25% free (= 20%)');
  expect([11, 13, 15].map((low) => disk[low] + disk[low + 1] * 2 ** 32)).toEqual([
    blocks * 4,
    (blocks * 4) / 5,
    blocks * 3,
  ]);
});

test('realStorageUnits keeps the block size, and skipNfs leaves a server out', async () => {
  const { row, below } = await serveMounts(
    { ...mounts('/dev/md0 / xfs', 'nas:/home /home nfs4'), usage: usage(2 ** 32 + 40) },
    { realStorageUnits: true, skipNfs: true },
  );
  await eventually(() => row(STORAGE, 31), { 4: 4096, 5: 40 });
  expect(await below(`${STORAGE}.1.3`)).toEqual({ 31: '/' });
  expect(await below(`${HR}.3.8.1.3`)).toEqual({ 1: '', 2: 'nas:/home' });
});

test('checked disks are numbered first, and indexes survive mounts coming and going', async () => {
  const [proc, root, a, b, usb] = ['proc /proc proc', '/dev/a / ext4', 'x /a tmpfs', 'x /b tmpfs', '/dev/u /usb exfat'];
  const { agent, below, write } = await serveMounts(
    { ...mounts(proc, root, a, b, usb), 'usb/usage': usage(20) },
    { disks: [{ path: '/later' }, { path: '/b', minFree: 5 }, { path: '/usb/' }], allDisks: 1 },
  );
  expect(JSON.stringify(agent.logs)).toMatch(/later.{1,3} is not a mount point/);
  expect(await below(`${STORAGE}.1.3`)).toEqual({ 32: '/b', 35: '/', 36: '/a' });
  await eventually(() => below(`${DISKS}.1.101`), { 3: '/usb: less than 100000 free (= 16)' });
  expect(await below(`${DISKS}.1.2`)).toEqual({ 2: '/b', 3: '/usb', 5: '/', 6: '/a' });
  write(mounts(root, 'x /c tmpfs', 'x /later zfs'));
  await pass(2);
  expect(await below(`${STORAGE}.1.3`)).toEqual({ 31: '/later', 35: '/', 38: '/c' });
  write(mounts(a, root));
  await pass(2);
  expect(await below(`${STORAGE}.1.3`)).toEqual({ 35: '/', 36: '/a' });
});

test('numbers of names long gone are forgotten, and never given again', () => {
  const numbering = new Numbering();
  for (let round = 0; round < 10_010; round++) {
    numbering.of('/');
    numbering.of(`/run/${round}`);
    numbering.forgetOldest(2);
  }
  expect(['/', '/run/10000', '/run/0'].map((name) => numbering.of(name))).toEqual([1, 10_002, 10_012]);
});

test("paths are unescaped, need not be UTF-8, and are those of the host's first process", async () => {
  const lines = [
    '20 1 8:1 / /a\\040b\\134c ro,relatime shared:1 master:2 - ext4 /dev/my\\040disk rw',
    '21 1 0:5 / /auto rw - autofs systemd-1 rw',
    '22 21 0:6 / /auto rw - nfs nas:/x rw',
    '23 1 0:7 / /caf\xe9 rw - tmpfs  ro',
  ];
  const { root, write, below } = await serveMounts({ 'a b\\c/usage': usage(40), 'auto/usage': usage(60) });
  const latin1 = Buffer.concat([Buffer.from(root), Buffer.from('/caf\xe9', 'latin1')]);
  mkdirSync(latin1);
  writeFileSync(Buffer.concat([latin1, Buffer.from('/usage')]), usage(80));
  write({ ...mounts('x /container tmpfs'), 'proc/1/mountinfo': Buffer.from(lines.join('\n'), 'latin1') });
  await eventually(() => below(`${STORAGE}.1.5`), { 31: 40, 32: 60, 33: 80 });
  expect(await below(`${STORAGE}.1.3`)).toEqual({ 31: '/a b\\c', 32: '/auto', 33: '/caf\ufffd' });
  expect(await below(`${STORAGE}.1.2`)).toMatchObject({ 31: `${HR}.2.1.4`, 32: `${HR}.2.1.10` });
  expect(await below(`${HR}.3.8.1.5`)).toEqual({ 1: 'readOnly', 2: 'readWrite', 3: 'readOnly' });
});

test('a hung mount keeps its last size, is asked once, is flagged, and recovers', async () => {
  const { agent, root, below, write, hang } = await serveMounts(
    { ...mounts('nas:/x /nas nfs', '/dev/a / ext4'), usage: usage(20), 'nas/usage': usage(40) },
    { allDisks: 0 },
  );
  const sizes = () => below(`${STORAGE}.1.5`);
  await eventually(sizes, { 31: 40, 32: 20 });
  const sent = vi.spyOn(children[0], 'send');
  hang('next/nas');
  write({ 'next/usage': usage(60) });
  // The child may be reading, and must not find a file missing or half written.
  for (const name of ['nas/usage', 'usage']) renameSync(join(root, 'next', name), join(root, name));
  await eventually(() => below(`${DISKS}.1.101`), { 1: '/nas: not responding', 2: '' });
  await eventually(sizes, { 31: 40, 32: 60 });
  expect(JSON.stringify(sent.mock.calls).match(/\/nas"/g)?.length ?? 0).toBeLessThanOrEqual(1);
  expect(JSON.stringify(agent.logs)).toMatch(/no answer from the mount .{1,3}nas/);

  await writeFile(join(root, 'nas/usage'), usage(80));
  await eventually(sizes, { 31: 80 });
  expect(children).toHaveLength(1);
});

test('more hung mounts than threads starve no other, and closing ends every child', async () => {
  const dead = Array.from({ length: THREADS + 6 }, (_, at) => `dead${at}`);
  const { agent, below, row, write, hang } = await serveMounts({ 'live/usage': usage(20) });
  hang(...dead);
  write(mounts(...[...dead, 'live'].map((name) => `nas:/x /${name} nfs`)));
  await eventually(() => below(`${STORAGE}.1.5`), { [31 + dead.length]: 20 });
  expect(await row(STORAGE, 31)).toEqual({ 1: 31, 2: `${HR}.2.1.10`, 3: '/dead0' });
  expect(children).toHaveLength(2);
  await agent.close();
  await vi.waitFor(() => expect(children.map(({ signalCode }) => signalCode)).toEqual(['SIGKILL', 'SIGKILL']), 20_000);
});

test('a child that loses its parent ends although it hangs, and another takes its place', async () => {
  const { below, write, hang } = await serveMounts({ usage: usage(20), 'new/usage': usage(40) });
  hang('nas');
  write(mounts('nas:/x /nas nfs', '/dev/a / ext4'));
  await eventually(() => below(`${STORAGE}.1.5`), { 32: 20 });
  children[0].disconnect();
  await once(children[0], 'exit');
  write(mounts('x /new tmpfs'));
  await eventually(() => below(`${STORAGE}.1.5`), { 33: 40 });
});
