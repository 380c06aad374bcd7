import { OperatorError } from '../operator-error.js';
import type { Sections } from './state-format.js';

/** Where state is kept between runs. */
export interface Storage {
  /** For messages. */
  readonly name: string;
  readonly loaded: Sections;
  /** Resolves once all of it would survive a power cut. Never called while a write is running. */
  write(sections: Sections): Promise<void>;
  close(): Promise<void>;
}

export function damaged(name: string, cause: string): OperatorError {
  return new OperatorError(
    `${name} is damaged: ${cause}; restore it from a backup, or move it away and start with a new engine ID`,
  );
}

/** What the master remembers across restarts. Each part of it keeps its own section. */
export class State {
  readonly #storage: Storage | undefined;
  readonly #sections = new Map<string, () => unknown>();
  #writing: Promise<unknown> = Promise.resolve();
  /** The save that waits for the running write. It will take in all that changes until then. */
  #next: Promise<void> | undefined;
  #isClosed = false;

  /** With no storage, nothing is remembered. */
  constructor(storage?: Storage) {
    this.#storage = storage;
  }

  get isDurable(): boolean {
    return this.#storage !== undefined;
  }

  /**
   * Returns what `restore` makes of the stored section, which is undefined the first time; `restore` throws if it
   * cannot use it. From then on each save stores what `current` returns.
   */
  section<T>(name: string, restore: (stored: unknown) => T, current: () => unknown): T {
    this.#sections.set(name, current);
    return this.check(name, () => restore(this.#storage?.loaded[name]));
  }

  /** Blames the section for whatever `use` throws. */
  check<T>(name: string, use: () => T): T {
    try {
      return use();
    } catch {
      throw damaged(this.#storage?.name ?? 'the state', `its section "${name}" makes no sense`);
    }
  }

  /** Resolves once everything, as it is now or later, is on disk. Rejects with an OperatorError. */
  save(): Promise<void> {
    // The lock is gone, so the file may already be the next master's.
    if (this.#isClosed) return Promise.reject(new OperatorError('cannot save the state: the master is stopping'));
    this.#next ??= this.#writing.then(() => {
      this.#next = undefined;
      const own = Object.fromEntries([...this.#sections].map(([name, current]) => [name, current()]));
      // A section that nobody has claimed may be a later version's, and is kept for it.
      return this.#storage?.write({ ...this.#storage.loaded, ...own });
    });
    this.#writing = this.#next.catch(() => {});
    return this.#next;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#writing;
    await this.#storage?.close();
  }
}
