import type { Files } from './files.js';

export interface Mount {
  /** Changes when something else is mounted at the path. */
  readonly id: string;
  readonly path: string;
  /** The path's bytes as Latin-1, since they need not be UTF-8. */
  readonly rawPath: string;
  readonly device: string;
  readonly type: string;
  readonly readOnly: boolean;
  readonly isRoot: boolean;
}

// proc(5). Only mountinfo tells a new mount from the hung one that it has replaced.
const FORMATS = {
  mountinfo:
    /^(?<id>\d+) [^ ]+ [^ ]+ [^ ]+ (?<path>[^ ]+) (?<options>[^ ]+) (?:[^ ]+ )*?- (?<type>[^ ]+) (?<device>[^ ]*) (?<more>[^ ]*)/,
  mounts: /^(?<device>[^ ]*) (?<path>[^ ]+) (?<type>[^ ]+) (?<options>[^ ]+)/,
};

/** In the kernel's order. Of several mounts at one path, the last takes the place of the first. */
export function readMounts(files: Files): Mount[] {
  // From within a container, `self` has the container's mounts, and process 1 has the host's.
  for (const folder of [...(files.root === '/' ? [] : ['proc/1']), 'proc/self', 'proc']) {
    for (const [name, format] of Object.entries(FORMATS)) {
      const mounts = parseMounts(files.bytes(`${folder}/${name}`).toString('latin1'), format);
      if (mounts.length > 0) return mounts;
    }
  }
  return [];
}

function parseMounts(text: string, format: RegExp): Mount[] {
  const mounts = new Map<string, Mount>();
  for (const line of text.split('\n')) {
    const { id = '', path, device = '', type = '', options, more } = format.exec(line)?.groups ?? {};
    if (!path) continue;
    const rawPath = unescapeOctal(path);
    mounts.set(rawPath, {
      id: `${id} ${device} ${path}`,
      path: asUtf8(rawPath),
      rawPath,
      device: asUtf8(unescapeOctal(device)),
      type,
      readOnly: `${options},${more}`.split(',').includes('ro'),
      isRoot: rawPath === '/',
    });
  }
  return [...mounts.values()];
}

const unescapeOctal = (text: string) =>
  text.replace(/\\([0-3][0-7]{2})/g, (_, digits) => String.fromCharCode(Number.parseInt(digits, 8)));

const asUtf8 = (raw: string) => Buffer.from(raw, 'latin1').toString();
