import { isUtf8 } from 'node:buffer';
import { opendir, realpath, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { quote, Refusal } from '../faults.js';
import { FILE_LIMITS, topOf } from '../reader.js';
import { decodeText, normalizeText, readBytes } from '../text-file.js';
import type { Conf, Line } from './conf.js';
import { splitWords } from './words.js';

const MAX_DEPTH = 16;
const MAX_FILES = 1024;
const MAX_DIRECTIVES = 20_000;
const MAX_TOTAL_BYTES = 4 * 1024 * 1024;
const MAX_LINE_LENGTH = 16_384;

/** Whether it is known not to be there. A path that cannot be looked at may hide a restriction. */
export function isAbsent(path: string): Promise<boolean> {
  return stat(path).then(
    () => false,
    ({ code }) => code === 'ENOENT' || code === 'ENOTDIR',
  );
}

/** Fills a Conf from files, following their includes. */
export class ConfFiles {
  readonly #conf: Conf;
  readonly #seen = new Set<string>();
  /** The files that are being read, outermost first. */
  readonly #open: string[] = [];
  #files = 0;
  #bytes = 0;

  constructor(conf: Conf) {
    this.#conf = conf;
  }

  /** Does nothing for a file that has been read. `bytes` is its content, if that is at hand. */
  async addFile(file: string, bytes?: Buffer): Promise<void> {
    if (this.#seen.has(await realpath(file).catch(() => file))) return;
    await this.#read(file, /^snmp(\.local)?\.conf$/.test(basename(file)) ? 'snmp' : 'snmpd', undefined, bytes);
  }

  async addText(origin: string, text: string): Promise<void> {
    await this.#addLine(origin, text, { folder: process.cwd(), section: 'snmpd', recoded: false });
  }

  async #read(file: string, initial: Line['section'], includer?: Line, given?: Buffer): Promise<void> {
    const conf = this.#conf;
    const blamed = includer ?? conf.place(`${file}:1`);
    const real = await realpath(file).catch(() => file);
    if (this.#open.includes(real)) this.#stop(blamed, `${quote(file)} includes itself; remove this line`);
    if (this.#open.length > MAX_DEPTH) this.#stop(blamed, `includes are nested over ${MAX_DEPTH} deep; use fewer`);
    if (++this.#files > MAX_FILES) this.#stop(blamed, `over ${MAX_FILES} files are included; use fewer`);
    this.#seen.add(real);

    let bytes = given;
    let lines: ReturnType<typeof decodeLines>;
    try {
      bytes ??= await readBytes(file, FILE_LIMITS);
      lines = decodeLines(bytes);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!bytes && includer) return conf.fail(includer, `${JSON.stringify(file)}: ${error.message}`);
      return conf.fail(conf.place(`${file}:${error.faults[0]?.line}`), error.message);
    }
    this.#bytes += bytes.length;
    if (this.#bytes > MAX_TOTAL_BYTES) this.#stop(blamed, 'the files come to over 4096 KiB; include fewer');

    this.#open.push(real);
    const { folder } = topOf(file);
    let section = initial;
    for (const [i, { text, recoded }] of lines.entries()) {
      if (!/^[ \t]*(#|$)/.test(text)) {
        section = await this.#addLine(`${file}:${i + 1}`, text, { folder, section, recoded });
      }
    }
    this.#open.pop();
  }

  /** Returns the section of the lines that follow. */
  async #addLine(origin: string, text: string, context: Pick<Line, 'folder' | 'section' | 'recoded'>) {
    const conf = this.#conf;
    const place = conf.place(origin);
    if (place.id > MAX_DIRECTIVES) this.#stop(place, `there are over ${MAX_DIRECTIVES} directives; use fewer`);
    if (text.length > MAX_LINE_LENGTH) this.#stop(place, `the line is over ${MAX_LINE_LENGTH} characters; shorten it`);
    const [, header, word = '', rest = ''] = /^(?:\[([^\] \t]*)\][ \t]*)?([^ \t]*)[ \t]*(.*)$/s.exec(text.trim()) ?? [];
    const section = header === undefined ? context.section : SECTIONS.find((each) => each === header.toLowerCase());
    if (!section) {
      conf.fail(place, 'snmpd has no such section; write [snmpd] or [snmp], or remove it and its lines');
      return context.section;
    }
    if (word === '' || word.startsWith('#')) return section;

    const line = { ...context, ...place, section, word, name: word.toLowerCase(), rest };
    // As in snmpd, a comment cannot be a value. The manual's `agentuser #UID` is meant as one.
    if (rest.startsWith('#') && !/^agent(user|group)$/.test(line.name)) line.rest = '';
    if (line.name === 'includefile' || line.name === 'includedir') await this.#include(line);
    else conf.lines.set(line.id, line);
    return context.section;
  }

  async #include(line: Line): Promise<void> {
    // snmpd takes the whole rest of the line, spaces too.
    const written = /^["']/.test(line.rest) ? splitWords(line.rest)[0] : line.rest.replace(/[ \t]#.*/s, '').trim();
    if (!written) return this.#conf.fail(line, `nothing follows ${line.word}; write a path, or remove the line`);
    const path = resolve(line.folder, written);
    if (line.name === 'includefile') return this.#read(path, line.section, line);
    if (await isAbsent(path)) return this.#conf.warn(line, `there is no folder ${JSON.stringify(path)} to include`);

    const files: string[] = [];
    try {
      // Unsorted, as snmpd reads them: the order decides which community or rule comes first.
      for await (const { name } of await opendir(path)) {
        if (/^[^.].*\.conf$/s.test(name) && files.push(join(path, name)) > MAX_FILES) break;
      }
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      this.#conf.fail(line, `the folder ${JSON.stringify(path)} cannot be read (${code}); check the path and its mode`);
    }
    for (const file of files) await this.#read(file, line.section, line);
  }

  /** For what would make reading on take long. */
  #stop(place: { id: number }, message: string): void {
    this.#conf.fail(place, message);
    this.#conf.stopAtFaults();
  }
}

const SECTIONS = ['snmpd', 'snmp', 'agentx'] as const;

/** snmpd takes any bytes, so old files have lines in Latin-1, and form feeds between their parts. */
function decodeLines(bytes: Buffer): { text: string; recoded: boolean }[] {
  const isWide = bytes.includes(0) || /^(fffe|feff)$/.test(bytes.toString('hex', 0, 2));
  if (isWide) return Array.from(decodeText(bytes).split('\n'), (text) => ({ text, recoded: false }));
  const lines = bytes
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf)+/, '')
    .replace(/[\f\v]/g, ' ')
    .split(/\r\n?|\n/)
    .map((text) => {
      const raw = Buffer.from(text, 'latin1');
      return isUtf8(raw) ? { text: raw.toString(), recoded: false } : { text, recoded: true };
    });
  // Refuses control characters.
  normalizeText(lines.map(({ text }) => text).join('\n'));
  return lines;
}
