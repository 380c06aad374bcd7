import { constants } from 'node:os';
import type { Call } from '../../sdk/index.js';
import { LIMITS } from './limits.js';
import type { ExecOptions } from './options.js';
import { Output } from './output.js';
import { OutputCache } from './output-cache.js';
import { type Run, run } from './run.js';
import { Overdue, Script, StartFailure, type Surroundings } from './script.js';

const USUAL_SECONDS = 30;

/** One `extend` or `exec` entry. */
export class Extension {
  readonly name: string;
  readonly command: string;
  readonly args: string;
  readonly isShell: boolean;
  readonly #script: Script;
  readonly #cache: OutputCache<Output | undefined>;

  constructor(options: ExecOptions, surroundings: Surroundings) {
    const [program = '', ...args] = options.command;
    this.name = options.name;
    this.command = options.shownCommand ?? program;
    this.args = options.shownArgs ?? args.join(' ');
    this.isShell = options.shell ?? false;
    this.#script = new Script(`extend ${JSON.stringify(options.name)}`, options, USUAL_SECONDS, surroundings);
    this.#cache = new OutputCache(() => this.#run(), options);
    surroundings.stopping.addEventListener('abort', () => this.#cache.stop());
  }

  get cacheTime(): number {
    return this.#cache.cacheTime;
  }

  get wait(): number {
    return this.#script.wait;
  }

  /** Nothing if the run hung. That is kept like any output, so that a walk gets past it to the other rows. */
  output(call: Call): Promise<Output | undefined> {
    return this.#cache.read(call);
  }

  async #run(): Promise<Output | undefined> {
    const { log, surroundings } = this.#script;
    try {
      const ended = await run(this.#script, [], this.isShell ? 'logged' : 'in output');
      const output = new Output(ended.output, this.#resultOf(ended));
      if (output.isCut) log.warn(`nsExtendOutputFull is cut at ${LIMITS.valueBytes} bytes; read nsExtendOutLine`);
      return output;
    } catch (error) {
      if (error instanceof StartFailure) return new Output(Buffer.from(error.message), 1);
      if (!(error instanceof Overdue) && !surroundings.stopping.aborted) log.warn((error as Error).message);
      return undefined;
    }
  }

  /** snmpd shows the exit status of a program, but the whole wait status of a shell. */
  #resultOf({ code, signal }: Run): number {
    if (!this.isShell) return code ?? 0;
    return signal ? constants.signals[signal] : 256 * (code ?? 0);
  }
}
