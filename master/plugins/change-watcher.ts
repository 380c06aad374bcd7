import { dirname } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import type { Logger } from '../log/logger.js';

/** Catches what sends no event: a link that is pointed elsewhere, a network file system, a lack of watches. */
const POLL_MS = 2000;

/** Says when it is worth looking at some files again. It never says what changed: events are too unreliable for that. */
export class ChangeWatcher {
  readonly #onChange: () => void;
  readonly #log: Logger;
  readonly #poll: NodeJS.Timeout;
  #watcher: FSWatcher | undefined;
  #watched = '';

  constructor(onChange: () => void, log: Logger) {
    this.#onChange = onChange;
    this.#log = log;
    this.#poll = setInterval(onChange, POLL_MS);
  }

  /** Watches the entries of a directory, and files anywhere. `generation` differs when a path leads somewhere new. */
  async follow(directory: string, files: readonly string[], generation: string): Promise<void> {
    const paths = [directory, ...new Set(files.filter((file) => dirname(file) !== directory))].sort();
    const watched = [generation, ...paths].join('\n');
    if (watched === this.#watched) return;
    this.#watched = watched;
    const complain = (error: unknown) =>
      this.#log.debug('%s', `cannot watch ${directory}, so changes take up to ${POLL_MS / 1000} s: ${error}`);
    await this.#unwatch();
    try {
      this.#watcher = watch(paths, { depth: 0, ignoreInitial: true, ignorePermissionErrors: true })
        .on('all', this.#onChange)
        // Something may have changed while the watches were being set.
        .on('ready', this.#onChange)
        .on('error', complain);
    } catch (error) {
      // chokidar also takes options from the environment, and throws at a bad one.
      complain(error);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#poll);
    await this.#unwatch();
  }

  /** A watch that fails to close has no listeners left. */
  async #unwatch(): Promise<void> {
    await this.#watcher?.close().catch(() => {});
  }
}
