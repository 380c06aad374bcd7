import { access, constants, realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { OperatorError } from '../operator-error.js';

/** Changes whenever the file is written, replaced, given another mode, or reached through another link. */
export async function stampOf(path: string): Promise<string> {
  try {
    const [real, { ino, size, ctimeMs, mtimeMs }] = await Promise.all([realpath(path), stat(path)]);
    return `${real} ${ino} ${size} ${ctimeMs} ${mtimeMs} ${(await stat(dirname(real))).mode}`;
  } catch {
    return 'missing';
  }
}

/** The files that a build has read or looked for, each as it was just before that. */
export class Inputs {
  readonly #stamps = new Map<string, string>();

  get paths(): string[] {
    return [...this.#stamps.keys()];
  }

  async note(path: string): Promise<string> {
    const stamp = this.#stamps.get(path) ?? (await stampOf(path));
    this.#stamps.set(path, stamp);
    return stamp;
  }

  /** Notes a file whose content will be run. Throws if any user could have written or replaced it. */
  async trust(path: string): Promise<string> {
    const stamp = await this.note(path);
    const real = await realpath(path).catch(() => undefined);
    for (const each of real ? [real, dirname(real)] : []) await refuseWorldWritable(each);
    return stamp;
  }

  /** Undefined while nothing has changed. Otherwise a text that stays the same once the changes have stopped. */
  async changes(): Promise<string | undefined> {
    const now = await Promise.all(this.paths.map(stampOf));
    return [...this.#stamps.values()].every((stamp, i) => stamp === now[i]) ? undefined : now.join('\n');
  }
}

export async function refuseWorldWritable(path: string): Promise<void> {
  const mode = (await stat(path).catch(() => undefined))?.mode ?? 0;
  if (mode & 0o002 && !(await isMountedReadOnly(path)))
    throw new OperatorError(`${path} is world-writable, so anyone could run code as the master; run chmod o-w on it`);
}

/** Kubernetes mounts a ConfigMap like that, with mode 0777. */
function isMountedReadOnly(path: string): Promise<boolean> {
  return access(path, constants.W_OK).then(
    () => false,
    (error: NodeJS.ErrnoException) => error.code === 'EROFS',
  );
}
