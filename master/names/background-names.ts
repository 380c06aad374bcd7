import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Names, UnknownName } from './names.js';
import type { Answer } from './names-thread.js';

/**
 * Names for the master. One that is not built in is looked up in a thread, so that requests are served while MIB files
 * are read, and the compiler's memory is given back afterwards.
 */
export class BackgroundNames {
  readonly #builtIn = new Names();
  readonly #folders: readonly string[];
  #thread: Worker | undefined;

  /** `folders` are searched before the usual ones. */
  constructor(folders: readonly string[]) {
    this.#folders = folders;
  }

  /** As `Names.expand`. One call at a time. */
  async expand(text: string): Promise<string> {
    try {
      return this.#builtIn.expand(text);
    } catch (error) {
      if (!(error instanceof UnknownName)) throw error;
    }
    const answer = await this.#ask(text);
    if ('fault' in answer) throw new RangeError(answer.fault);
    return answer.expanded;
  }

  async close(): Promise<void> {
    await this.#thread?.terminate();
  }

  async #ask(text: string): Promise<Answer> {
    this.#thread ??= new Worker(new URL('./names-thread.js', import.meta.url), {
      workerData: this.#folders,
      execArgv: [],
    });
    this.#thread.postMessage(text);
    try {
      return (await once(this.#thread, 'message'))[0];
    } catch (error) {
      this.#thread = undefined;
      return { fault: `the MIB files cannot be searched (${(error as Error).message}); write the OID in numbers` };
    }
  }
}
