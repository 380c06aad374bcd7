import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { openStateFolder } from '../../../master/state/state-folder.js';
import { encodeState } from '../../../master/state/state-format.js';
import { makeHome, removeHome } from '../../peers/process.js';

const SECTIONS = { engine: { id: Buffer.from('secret-id'), boots: 3 } };
const GOOD = encodeState(SECTIONS);
const modeOf = (path) => fs.statSync(path).mode & 0o777;
let home;
let folder;
let file;

beforeEach(() => {
  home = makeHome();
  folder = join(home, 'var', 'state');
  file = join(folder, 'state.bin');
  return () => removeHome(home);
});

async function open(path = folder, owner = undefined) {
  const storage = await openStateFolder(path, owner);
  onTestFinished(storage.close);
  return storage;
}

function putFile(content, path = file) {
  fs.mkdirSync(folder, { recursive: true, mode: 0o755 });
  fs.writeFileSync(path, content);
}

test('a new folder and its file are private, and give back what was written', async () => {
  const first = await open();
  expect(first.loaded).toEqual({});
  await first.write(SECTIONS);
  await first.close();
  expect([modeOf(folder), modeOf(file), fs.readdirSync(folder)]).toEqual([0o700, 0o600, ['state.bin']]);
  expect((await open()).loaded).toEqual(SECTIONS);
});

test('the draft of a write that was cut short is ignored, and a link in its place is not followed', async () => {
  const victim = join(home, 'victim');
  putFile(GOOD);
  putFile('untouched', victim);
  fs.symlinkSync(victim, `${file}.new`);
  const storage = await open();
  expect(storage.loaded).toEqual(SECTIONS);
  await storage.write({});
  expect([fs.readFileSync(victim, 'utf8'), modeOf(file)]).toEqual(['untouched', 0o600]);
});

describe('a file is refused by name and left as it is', () => {
  async function refusal(content) {
    putFile(content);
    const { message } = await open().catch((error) => error);
    expect([fs.readFileSync(file), fs.readdirSync(folder)]).toEqual([content, ['state.bin']]);
    return message?.replace(file, 'FILE');
  }
  const withByte = (at, byte) => Buffer.from(GOOD).fill(byte, at, at + 1);

  test.each([
    ['empty', Buffer.alloc(0), 'it does not begin like a state file'],
    ['all zeros', Buffer.alloc(GOOD.length), 'it does not begin like a state file'],
    ['cut in its header', GOOD.subarray(0, 20), 'its checksum is wrong'],
    ['cut in its body', GOOD.subarray(0, -1), 'its checksum is wrong'],
    ['too long', Buffer.concat([GOOD, Buffer.of(0)]), 'its checksum is wrong'],
    ['not a map', encodeState(['secret']), 'its body cannot be read'],
  ])('if it is %s', async (_, content, cause) => {
    expect(await refusal(content)).toBe(
      `FILE is damaged: ${cause}; restore it from a backup, or move it away and start with a new engine ID`,
    );
  });

  test('if it is newer', async () => {
    expect(await refusal(withByte(11, 2))).toBe(
      'FILE is from a newer agentxd, or damaged: it has format 2, and this version reads up to 1; run the newer version',
    );
  });

  test('if any byte has changed', async () => {
    for (const [at, byte] of GOOD.entries())
      expect(await refusal(withByte(at, byte ^ 1))).toMatch(/^FILE is .*damaged/);
  });
});

test('a path that cannot be a safe folder is refused', async () => {
  putFile(GOOD);
  await expect(open(file)).rejects.toThrow(`cannot use the state folder ${file}: it is not a folder`);
  await expect(open(join(file, 'a', 'b'))).rejects.toThrow('it is not a folder');
  fs.chmodSync(folder, 0o777);
  await expect(open()).rejects.toThrow('it is world-writable');
  fs.mkdirSync(join(home, 'state.bin'));
  await expect(open(home)).rejects.toThrow(`cannot read ${join(home, 'state.bin')}: it is not a state file`);
});

describe('two masters', () => {
  const IN_USE = /^the state folder .* is in use by another master/;
  // Elsewhere the path of the lock's socket has to be short.
  const LONG = 'x'.repeat(process.platform === 'linux' ? 200 : 1);

  test.each(['short', LONG])('take turns with a folder, by whatever path (%#)', async (name) => {
    const first = await open(join(home, name));
    fs.symlinkSync(name, join(home, 'link'));
    await expect(open(join(home, 'link'))).rejects.toThrow(IN_USE);
    await first.close();
    await open(join(home, name));
  });

  test('that start at the same moment never both get it', async () => {
    const contest = async (_, round) => {
      const results = await Promise.allSettled([1, 2].map(() => open(join(home, `${round}`))));
      for (const { reason } of results) if (reason) expect(reason.message).toMatch(IN_USE);
      return results.filter(({ value }) => value).length;
    };
    const winners = await Promise.all(Array.from({ length: 10 }, contest));
    expect(Math.max(...winners)).toBe(1);
  });
});

describe('for a master that will become another user', () => {
  const isRoot = process.getuid() === 0;
  const owner = isRoot ? { uid: 65_534, gid: 65_534 } : { uid: process.getuid(), gid: process.getgid() };

  test('the folder, the lock and the file become its own', async () => {
    putFile(GOOD);
    await (await open(folder, owner)).write({});
    expect(['.', ...fs.readdirSync(folder)].map((name) => fs.statSync(join(folder, name)).uid)).toEqual(
      Array(3).fill(owner.uid),
    );
  });

  test('a folder that holds other files keeps its owner', async () => {
    putFile('listen: 161', join(folder, 'agentxd.yaml'));
    const outcome = await open(folder, owner).then(
      () => 'opened',
      ({ message }) => message,
    );
    expect(outcome).toContain(isRoot ? "has other files, and is not user 65534's" : 'opened');
    expect(fs.statSync(folder).uid).toBe(process.getuid());
  });
});
