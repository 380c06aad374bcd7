import type { PassOptions } from './options.js';
import type { Protocol, Request } from './pass-branch.js';
import { run } from './run.js';
import { Script, StartFailure, type Surroundings } from './script.js';

const USUAL_SECONDS = 5;
const FLAGS = { get: '-g', getnext: '-n', set: '-s' };

/** A run for each request, which it gets as arguments. */
export class Pass implements Protocol {
  readonly script: Script;
  readonly creates = true;

  constructor(options: PassOptions, surroundings: Surroundings) {
    this.script = new Script(`pass ${options.oid}`, options, USUAL_SECONDS, surroundings);
  }

  async ask(request: Request): Promise<readonly string[] | undefined> {
    const value = request.verb === 'set' ? [request.setting.word, request.setting.text] : [];
    try {
      const { output, signal } = await run(this.script, [FLAGS[request.verb], request.oid, ...value], 'logged');
      // Its last line may be half written.
      if (signal) return undefined;
      const lines = output.toString('latin1').split('\n', 4);
      return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
    } catch (error) {
      if (error instanceof StartFailure) return undefined;
      throw error;
    }
  }
}
