import { isUtf8 } from 'node:buffer';
import { constants, type FileHandle, open, stat } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { Refusal, refusal } from './faults.js';

export interface ReadLimits {
  readonly maxKibibytes: number;
  /** How long a pipe may take to end. */
  readonly waitSeconds?: number;
}

const DEFAULT_WAIT_SECONDS = 10;
const PIPE_POLL_MS = 10;
const CHUNK_BYTES = 16_384;

/** The text of a file or pipe as `decodeText` gives it. Throws a Refusal that never shows the content. */
export async function readTextFile(path: string, limits: ReadLimits): Promise<string> {
  return decodeText(await readBytes(path, limits));
}

export async function readBytes(path: string, limits: ReadLimits): Promise<Buffer> {
  let handle: FileHandle | undefined;
  try {
    const stats = await stat(path);
    if (stats.isDirectory()) throw refusal(1, 'this is a directory; name a file');
    if (!stats.isFile() && !stats.isFIFO()) throw refusal(1, 'this is a device or socket; name a file');
    if (stats.size > limits.maxKibibytes * 1024) throw tooLarge(limits);
    // A blocking open or read of a pipe could hold a pool thread for ever, and the process with it.
    handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const bytes = await readToEnd(handle, limits);
    if (stats.isFIFO() && bytes.length === 0) throw refusal(1, 'nothing was written to this pipe; check its writer');
    return bytes;
  } catch (error) {
    throw error instanceof Refusal ? error : refusal(1, describeFileError(error));
  } finally {
    await handle?.close();
  }
}

async function readToEnd(handle: FileHandle, limits: ReadLimits): Promise<Buffer> {
  const { maxKibibytes, waitSeconds = DEFAULT_WAIT_SECONDS } = limits;
  const deadline = performance.now() + waitSeconds * 1000;
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  // A pipe has no size to check beforehand, and a file may grow.
  for (let size = 0; size <= maxKibibytes * 1024; ) {
    try {
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, null);
      if (bytesRead === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, bytesRead)));
      size += bytesRead;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      if (performance.now() >= deadline) {
        throw refusal(1, `this pipe did not end within ${waitSeconds} s; check its writer`);
      }
      await delay(PIPE_POLL_MS);
    }
  }
  throw tooLarge(limits);
}

function tooLarge({ maxKibibytes }: ReadLimits): Refusal {
  return refusal(1, `the file is over the limit of ${maxKibibytes} KiB; check that it is the right file`);
}

function describeFileError(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') return 'there is no such file; check the path';
  if (code === 'EACCES' || code === 'EPERM') return 'permission denied; let the user that runs agentxd read the file';
  return `the file cannot be read (${code}); check the path`;
}

/** Reads UTF-8, or UTF-16 of either byte order, as `normalizeText` gives it. A code page is refused, not guessed. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order) return decodeUtf16(bytes, order);
  // Binary files are rarely valid UTF-8 either, and deserve their own message, so this comes first.
  const text = normalizeText(bytes.toString('utf8'));
  if (isUtf8(bytes)) return text;
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
  throw refusal(line, 'this line is not valid UTF-8, perhaps a Windows code page; save the file as UTF-8');
}

function utf16Order(bytes: Buffer): 'LE' | 'BE' | undefined {
  if (bytes.length < 2) return undefined;
  // Without a mark, the zero half of a Latin first character or of a final line feed tells: UTF-8 text has no zeros.
  const fits = (first: number, last: number) =>
    first === 0xfeff || (bytes.length % 2 === 0 && (first < 0x100 || last === 0x0a));
  if (fits(bytes.readUInt16LE(0), bytes.readUInt16LE(bytes.length - 2))) return 'LE';
  if (fits(bytes.readUInt16BE(0), bytes.readUInt16BE(bytes.length - 2))) return 'BE';
  return undefined;
}

function decodeUtf16(bytes: Buffer, order: 'LE' | 'BE'): string {
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = normalizeText((order === 'BE' ? units.swap16() : units).toString('utf16le'));
  const damage = units.length < bytes.length ? text.length : text.search(/\p{Surrogate}/u);
  if (damage >= 0) throw refusal(lineAt(text, damage), 'this line is not valid UTF-16; save the file as UTF-8');
  return text;
}

/** Drops a byte-order mark and makes every line end in LF. Refuses control characters. */
export function normalizeText(raw: string): string {
  const text = raw.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');
  const control = text.search(/[^\P{Cc}\t\n\x7f-\x9f]/u);
  if (control < 0) return text;
  throw refusal(lineAt(text, control), 'the file holds binary data or a control character; save it as UTF-8 text');
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
