import { execFileSync } from 'node:child_process';
import { mkdtemp, open, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { decodeText, readTextFile } from '../../../master/config/text-file.js';

const refused = (line, message) => expect.objectContaining({ faults: [{ line, message }] });

describe.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-16 LE', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-16 BE', (text) => Buffer.from(text, 'utf16le').swap16()],
])('%s', (_name, encode) => {
  test.each(['a: é😀\nb\n', '\ufeffa: é😀\r\nb\r\n', 'a: é😀\rb\r'])('reads %j like a clean file', (text) => {
    expect(decodeText(encode(text))).toBe('a: é😀\nb\n');
  });

  test('needs no mark when the first letter is not Latin', () => {
    expect(decodeText(encode('пароль\n'))).toBe('пароль\n');
  });
});

describe('decoding', () => {
  const NOT_UTF16 = 'this line is not valid UTF-16; save the file as UTF-8';
  const BINARY = 'the file holds binary data or a control character; save it as UTF-8 text';

  test.each([
    [
      'a code page',
      Buffer.from('a\r\nb\rJosé\n', 'latin1'),
      3,
      'this line is not valid UTF-8, perhaps a Windows code page; save the file as UTF-8',
    ],
    ['half a surrogate pair', Buffer.from('\ufeffa\n\ud83d', 'utf16le'), 2, NOT_UTF16],
    ['UTF-16 that is cut short', Buffer.from('\ufeffa\nb', 'utf16le').subarray(0, -1), 2, NOT_UTF16],
    ['a program', Buffer.from('7f454c460201ff00', 'hex'), 1, BINARY],
    ['UTF-32', Buffer.from('fffe000061000000', 'hex'), 1, BINARY],
  ])('refuses %s', (_name, bytes, line, message) => {
    expect(() => decodeText(bytes)).toThrow(refused(line, message));
  });
});

describe('reading', () => {
  const DEFAULT_LIMITS = { maxKibibytes: 1 };
  const TOO_LARGE = refused(1, 'the file is over the limit of 1 KiB; check that it is the right file');
  let folder;
  let path;
  beforeEach(async () => {
    folder = await mkdtemp(join(tmpdir(), 'agentxd-text-'));
    path = join(folder, 'file');
  });
  afterEach(() => rm(folder, { recursive: true }));

  /** Opening for both reading and writing does not wait for the other end. */
  function openPipe() {
    execFileSync('mkfifo', [path]);
    return open(path, 'r+');
  }

  test('takes a file at the limit, and none above it', async () => {
    await writeFile(path, 'a'.repeat(1024));
    expect(await readTextFile(path, DEFAULT_LIMITS)).toBe('a'.repeat(1024));
    await truncate(path, 1025);
    await expect(readTextFile(path, DEFAULT_LIMITS)).rejects.toEqual(TOO_LARGE);
  });

  test('refuses a directory and a device', async () => {
    await expect(readTextFile(folder, DEFAULT_LIMITS)).rejects.toEqual(refused(1, 'this is a directory; name a file'));
    await expect(readTextFile('/dev/zero', DEFAULT_LIMITS)).rejects.toEqual(
      refused(1, 'this is a device or socket; name a file'),
    );
  });

  test('explains a lack of permission', async () => {
    await writeFile(path, 'a', { mode: 0 });
    // Root may read anything, so it reads as nobody.
    const isRoot = process.getuid() === 0;
    if (isRoot) process.seteuid(65534);
    const reading = readTextFile(path, DEFAULT_LIMITS).finally(() => isRoot && process.seteuid(0));
    await expect(reading).rejects.toEqual(
      refused(1, 'permission denied; let the user that runs agentxd read the file'),
    );
  });

  test('reads a pipe to its end', async () => {
    execFileSync('mkfifo', [path]);
    // This reader keeps the pipe, and what was written to it, alive after the writer has gone.
    const [reader] = await Promise.all([open(path, 'r'), writeFile(path, 'a: 1\n')]);
    expect(await readTextFile(path, DEFAULT_LIMITS)).toBe('a: 1\n');
    await reader.close();
  });

  test('does not wait for a pipe that has no writer', async () => {
    execFileSync('mkfifo', [path]);
    await expect(readTextFile(path, DEFAULT_LIMITS)).rejects.toEqual(
      refused(1, 'nothing was written to this pipe; check its writer'),
    );
  });

  test('gives up on a pipe that stays open', async () => {
    const writer = await openPipe();
    await expect(readTextFile(path, { ...DEFAULT_LIMITS, waitSeconds: 0 })).rejects.toEqual(
      refused(1, 'this pipe did not end within 0 s; check its writer'),
    );
    await writer.close();
  });

  test('stops reading a pipe at the limit', async () => {
    const writer = await openPipe();
    await writer.write('a'.repeat(1025));
    await expect(readTextFile(path, DEFAULT_LIMITS)).rejects.toEqual(TOO_LARGE);
    await writer.close();
  });
});
