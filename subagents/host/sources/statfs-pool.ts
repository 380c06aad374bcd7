import { type StatfsCall, StatfsProcess, THREADS, type Usage } from './statfs-process.js';

const MAX_PROCESSES = 16;
/** With every thread taken and no answer for this long, all of them are taken to hang. */
const STALL_MS = 500;

/** One process, and more only while hung mounts hold every thread, so that the others are still measured. */
export class StatfsPool {
  readonly #processes = new Set<StatfsProcess>();
  readonly #waiting: StatfsCall[] = [];
  #stall: NodeJS.Timeout | undefined;
  #closed = false;

  /** Resolves when calls can be made, or when it is clear that they cannot. */
  async start(): Promise<void> {
    await this.#add()?.started;
  }

  /** Never settles while the mount hangs. Rejects if the process fails. */
  statfs(path: string): Promise<Usage | undefined> {
    return new Promise((resolve, reject) => {
      // Calls made together travel together.
      if (this.#waiting.push({ path, resolve, reject }) === 1) queueMicrotask(() => this.#dispatch());
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#stall);
    await Promise.all([...this.#processes].map((each) => each.stop()));
  }

  #dispatch(): void {
    clearTimeout(this.#stall);
    if (this.#closed) return;
    if (this.#processes.size === 0 && this.#waiting.length > 0) this.#add();
    const ready = [...this.#processes].filter(({ isReady }) => isReady);
    for (const each of ready) each.ask(this.#waiting.splice(0, each.freeThreads));
    if (this.#waiting.length === 0) this.#retire(ready);
    else if (ready.length === this.#processes.size && ready.length < MAX_PROCESSES) {
      this.#stall = setTimeout(() => this.#add(), STALL_MS).unref();
    }
  }

  /** Of the idle processes, one is enough. */
  #retire(ready: readonly StatfsProcess[]): void {
    for (const spare of ready.filter(({ freeThreads }) => freeThreads === THREADS).slice(1)) {
      this.#processes.delete(spare);
      spare.stop();
    }
  }

  #add(): StatfsProcess | undefined {
    // Starting another at once could go on for ever; the next request does it.
    const fail = (cause: Error) => {
      for (const call of this.#waiting.splice(0)) call.reject(cause);
    };
    try {
      const added: StatfsProcess = new StatfsProcess({
        progress: () => this.#dispatch(),
        end: (cause) => this.#processes.delete(added) && fail(cause),
      });
      this.#processes.add(added);
      return added;
    } catch (error) {
      fail(error as Error);
      return undefined;
    }
  }
}
