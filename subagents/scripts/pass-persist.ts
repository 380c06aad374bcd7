import { Broken, type Coprocess } from './coprocess.js';
import type { PassOptions } from './options.js';
import { answerLength } from './pass-answer.js';
import type { Protocol, Request } from './pass-branch.js';
import { startCoprocess } from './piped-process.js';
import { Script, StartFailure, type Surroundings } from './script.js';

const USUAL_SECONDS = 5;
/** A script that crashes at one OID should still serve the others, so the first failures cost no pause. */
const FREE_FAILURES = 3;
const LONGEST_PAUSE = 30;

/** A script that keeps running. It is started by the first request, and asked one thing at a time. */
export class PassPersist implements Protocol {
  readonly script: Script;
  readonly creates = false;
  readonly #start: (script: Script) => Promise<Coprocess>;
  #process: Coprocess | undefined;
  #failures = 0;
  #pausedUntil = 0;

  constructor(options: PassOptions, surroundings: Surroundings, start = startCoprocess) {
    this.#start = start;
    this.script = new Script(`pass_persist ${options.oid}`, options, USUAL_SECONDS, surroundings);
  }

  async ask(request: Request): Promise<readonly string[] | undefined> {
    if (performance.now() < this.#pausedUntil) return undefined;
    try {
      const process = await this.#ready();
      const lines = await this.#exchange(process, linesOf(request), () => answerFrom(process, request));
      this.#failures = 0;
      return lines;
    } catch (error) {
      this.#process = undefined;
      if (!(error instanceof Broken || error instanceof StartFailure)) throw error;
      this.#backOff(error);
      return undefined;
    }
  }

  async stop(): Promise<void> {
    await this.#process?.stop();
  }

  async #ready(): Promise<Coprocess> {
    try {
      if (this.#process) return await this.#ping(this.#process);
    } catch (error) {
      // Scripts may end between requests, as many do when idle or after a set.
      if (!(error instanceof Broken)) throw error;
    }
    this.#process = await this.#start(this.script);
    return this.#ping(this.#process);
  }

  /** Whatever comes before PONG is left over from an earlier request. */
  async #ping(process: Coprocess): Promise<Coprocess> {
    await this.#exchange(process, 'PING\n', async () => {
      for (let line = await process.line(); !line.startsWith('PONG'); ) line = await process.line();
    });
    return process;
  }

  async #exchange<Result>(process: Coprocess, text: string, read: () => Promise<Result>): Promise<Result> {
    const deadline = this.script.deadline((fault) => process.kill(fault));
    try {
      process.send(text);
      return await read();
    } finally {
      clearTimeout(deadline);
    }
  }

  #backOff(error: Error): void {
    if (this.script.surroundings.stopping.aborted) return;
    this.#failures++;
    const pause =
      this.#failures > FREE_FAILURES ? Math.min(2 ** (this.#failures - FREE_FAILURES - 1), LONGEST_PAUSE) : 0;
    this.#pausedUntil = performance.now() + 1000 * pause;
    if (error instanceof StartFailure) return;
    this.script.log.warn(
      `${error.message}; it is started again by the next request${pause ? ` after ${pause} s` : ''}`,
    );
  }
}

function linesOf(request: Request): string {
  if (request.verb !== 'set') return `${request.verb}\n${request.oid}\n`;
  const { word, text, isQuoted } = request.setting;
  // snmpd ends a set with an empty line, and there are scripts that wait for it.
  return `set\n${request.oid}\n${word} ${isQuoted ? `"${text}"` : text}\n\n`;
}

async function answerFrom(process: Coprocess, { verb }: Request): Promise<string[]> {
  const first = await process.line();
  // The PONG that was taken for the last was a surplus one, so the script is a step behind.
  if (first.startsWith('PONG')) throw process.kill(new Broken('it said PONG out of turn'));
  if (verb === 'set' || answerLength(first) === 1) return [first];
  return [first, await process.line(), await process.line()];
}
