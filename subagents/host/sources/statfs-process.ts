import { type ChildProcess, spawn } from 'node:child_process';
import type * as FileSystem from 'node:fs';

/** As many calls as one process can have under way. */
export const THREADS = 64;

export type Usage = Readonly<Pick<FileSystem.StatsFs, 'bsize' | 'blocks' | 'bfree' | 'bavail' | 'files' | 'ffree'>>;

export interface StatfsCall {
  /** Its bytes as Latin-1. */
  readonly path: string;
  /** With nothing if the system refused the call. */
  resolve(usage: Usage | undefined): void;
  reject(cause: Error): void;
}

type Question = [id: number, path: string];
type Answer = [id: number, usage: Usage | null];

/** The child's whole program. It is passed as text, so it can use nothing else of this module. */
function answerQuestions(fs: typeof FileSystem): void {
  process.title = 'agentxd-statfs';
  // An ordinary exit would wait for the threads that hang.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  const answers: Answer[] = [];
  process.on('message', (questions: Question[]) => {
    for (const [id, path] of questions) {
      fs.statfs(Buffer.from(path, 'latin1'), (error, usage) => {
        if (answers.push([id, error ? null : usage]) === 1) setImmediate(() => process.send?.(answers.splice(0)));
      });
    }
  });
  process.send?.([]);
}

/**
 * A child process that calls statfs. On a dead mount that call never returns, and here it would hold a thread of the
 * pool that all workers share, and keep the master from exiting.
 */
export class StatfsProcess {
  /** Resolves when it takes calls or has ended. */
  readonly started: Promise<void>;
  isReady = false;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  readonly #calls = new Map<number, StatfsCall>();
  #lastId = 0;

  constructor(events: { progress(): void; end(cause: Error): void }) {
    const child = spawn(process.execPath, ['-e', `(${answerQuestions})(require('node:fs'))`], {
      cwd: '/',
      env: { ...process.env, NODE_OPTIONS: '', UV_THREADPOOL_SIZE: String(THREADS) },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#child = child;
    this.#ended = new Promise<Error>((resolve) => {
      child.on('error', resolve);
      child.on('exit', (status, signal) => resolve(new Error(`its process ended with ${signal ?? status}`)));
    }).then((cause) => {
      this.stop();
      for (const call of this.#calls.values()) call.reject(cause);
      events.end(cause);
    });
    this.started = Promise.race([this.#ended, new Promise<void>((resolve) => child.once('message', () => resolve()))]);
    child.on('message', (answers: Answer[]) => {
      this.isReady = true;
      for (const [id, usage] of answers) {
        this.#calls.get(id)?.resolve(usage ?? undefined);
        this.#calls.delete(id);
      }
      events.progress();
    });
  }

  get freeThreads(): number {
    return THREADS - this.#calls.size;
  }

  ask(calls: readonly StatfsCall[]): void {
    const questions = calls.map((call): Question => {
      this.#calls.set(++this.#lastId, call);
      return [this.#lastId, call.path];
    });
    if (questions.length > 0) this.#child.send(questions);
  }

  /** Resolves when it has ended, which a call that cannot be interrupted may put off for good. */
  stop(): Promise<void> {
    // Without a pid, the signal would go to our own process group.
    if (this.#child.pid) this.#child.kill('SIGKILL');
    if (this.#child.connected) this.#child.disconnect();
    this.#child.unref();
    return this.#ended;
  }
}
