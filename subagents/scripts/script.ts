import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, closeSync, constants, openSync, readSync } from 'node:fs';
import type { Log } from '../../sdk/index.js';
import { LIMITS } from './limits.js';
import type { ScriptOptions } from './options.js';
import type { Pipes } from './pipes.js';
import { ScriptLog } from './script-log.js';

/** What all scripts share. */
export interface Surroundings {
  readonly log: Log;
  readonly env: NodeJS.ProcessEnv;
  readonly pipes: Pipes;
  /** Aborted when the subagent stops. */
  readonly stopping: AbortSignal;
}

/** The program cannot be run. The message is the one that snmpd serves as its output. */
export class StartFailure extends Error {}

/** The script was killed at its deadline, and the log says so. */
export class Overdue extends Error {}

const REASONS: Readonly<Record<string, readonly [reason: string, fix: string]>> = {
  ENOENT: ['No such file or directory', 'check its path and its "#!" line'],
  EACCES: ['Permission denied', "make it executable for the agent's user"],
  ENOTDIR: ['Not a directory', 'check its path'],
  ENOEXEC: ['Exec format error', 'begin it with a line such as "#!/bin/sh"'],
};

/** How far a deadline that the operator has not chosen may grow. */
const GROWTH = 8;
/** A manager has given up long before. */
const LONGEST_WAIT = 60;

/** One configured command: how it is started, and how long it may take. */
export class Script {
  readonly log: ScriptLog;
  readonly surroundings: Surroundings;
  /** Seconds for which a request may wait. It outlasts the deadline, so that the script gets the blame. */
  readonly wait: number;
  readonly #options: ScriptOptions;
  readonly #longest: number;
  readonly #children = new Set<ChildProcess>();
  #seconds: number;

  /** The label leaves the arguments out, since they may be secrets. */
  constructor(label: string, options: ScriptOptions, usualSeconds: number, surroundings: Surroundings) {
    this.log = new ScriptLog(surroundings.log, label);
    this.surroundings = surroundings;
    this.#options = options;
    this.#seconds = options.timeout ?? usualSeconds;
    this.#longest = options.timeout ?? GROWTH * usualSeconds;
    this.wait = Math.min(Math.ceil(options.timeout ?? Math.min(this.#longest, LONGEST_WAIT)) + 5, 255);
  }

  /** Calls `expired` at the deadline. A default one then doubles, or a script that is merely slow would never finish. */
  deadline(expired: (fault: Error) => void): NodeJS.Timeout {
    const seconds = this.#seconds;
    return setTimeout(() => {
      this.#seconds = Math.min(2 * seconds, this.#longest);
      this.log.warn(`no answer within ${seconds} s, so it was killed; make it faster or raise "timeout"`);
      expired(new Overdue('the script did not answer in time'));
    }, 1000 * seconds);
  }

  /** In a process group of its own. `args` come from a request, so no shell may read them as code. */
  async start(args: readonly string[], stdio: readonly (number | 'ignore')[]): Promise<ChildProcess> {
    const { env, stopping } = this.surroundings;
    const { command, shell } = this.#options;
    const line = command.join(' ');
    const shellWords = args.length > 0 ? [`${line.trimEnd()} "$@"`, 'sh'] : [line];
    const [program = '', ...words] = shell ? ['/bin/sh', '-c', ...shellWords] : command;
    if (this.#children.size >= LIMITS.processes) await this.#oneEnded();
    if (stopping.aborted) throw new Error('the subagent is stopping');
    if (!shell && lacksInterpreter(program)) throw this.#failure(program, 'ENOEXEC');
    try {
      const child = spawn(program, [...words, ...args], { env, stdio: [...stdio], detached: true });
      await once(child, 'spawn');
      this.#children.add(child);
      return child.on('exit', () => this.#children.delete(child));
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      throw REASONS[code] ? this.#failure(program, code) : error;
    }
  }

  /** The news of an end may only be late. But a run in a hung mount, or under sudo, can outlive SIGKILL. */
  async #oneEnded(): Promise<void> {
    const signal = AbortSignal.timeout(1000);
    await Promise.any([...this.#children].map((child) => once(child, 'exit', { signal }))).catch(() => {
      throw new Error(`${LIMITS.processes} earlier runs have survived being killed; end them`);
    });
  }

  #failure(program: string, code: string): StartFailure {
    const [reason, fix] = REASONS[code] ?? [];
    this.log.warn(`cannot run ${program}: ${reason}; ${fix}`);
    return new StartFailure(`${program}: ${reason}`);
  }
}

export function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended, or has become another user's; `start` counts those that remain.
  }
}

/** Node would hand any such text file to /bin/sh, whatever its language. snmpd refuses it. */
function lacksInterpreter(program: string): boolean {
  if (!program.includes('/')) return false;
  const head = Buffer.alloc(128);
  let file: number | undefined;
  try {
    accessSync(program, constants.X_OK);
    file = openSync(program, constants.O_RDONLY | constants.O_NONBLOCK);
    const text = head.toString('latin1', 0, readSync(file, head));
    return !text.startsWith('#!') && !text.includes('\0');
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
