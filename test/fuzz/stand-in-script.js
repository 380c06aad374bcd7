import { equal, match } from 'node:assert/strict';
import { compareOids } from '../../sdk/smi/oid.js';
import { Coprocess } from '../../subagents/scripts/coprocess.js';
import { oid } from '../support/varbinds.js';

const REQUEST = /^(?:PING\n|get(?:next)?\n(?:\.\d+)+\n|set\n(?:\.\d+)+\n[ -~]+\n\n)$/;

/** A pass_persist script with no process and no pipes. The value of each instance is its name. */
export class StandInScript {
  /**
   * Given the right lines, may return what happens instead: the `chunks` that are printed, whether it then `exits`, and
   * bytes that come `late`, once the next request has been written.
   */
  misbehave = () => undefined;
  #names;
  #running = 0;
  #late;

  /** `names` are in order. */
  constructor(names) {
    this.#names = names;
  }

  behave() {
    this.misbehave = () => undefined;
    this.#late = undefined;
  }

  async start() {
    equal(this.#running++, 0, 'a script runs twice');
    this.#late = undefined;
    let isAlive = true;
    let output = Promise.resolve();
    // As from a pipe, nothing comes before `write` has returned, and the reader may run between two chunks.
    const later = (event) => {
      output = output.then(() => undefined).then(event);
    };
    return new Coprocess(({ printed, ended }) => ({
      write: (text) => {
        match(text, REQUEST);
        if (!isAlive) return false;
        const lines = this.#answer(...text.split('\n'));
        const { chunks, exits, late } = this.misbehave(lines) ?? { chunks: [Buffer.from(`${lines.join('\n')}\n`)] };
        for (const chunk of this.#late ? [this.#late, ...chunks] : chunks) later(() => printed(chunk));
        this.#late = late;
        isAlive = !exits;
        if (exits) later(() => ended('it ended without an answer'));
        return true;
      },
      async hangUp() {},
      kill: () => this.#running--,
    }));
  }

  #answer(verb, dotted) {
    if (verb === 'PING') return ['PONG'];
    if (verb === 'set') return ['DONE'];
    const order = (name) => compareOids(oid(name), oid(dotted.slice(1)));
    const found = this.#names.find((name) => (verb === 'get' ? order(name) === 0 : order(name) > 0));
    return found ? [`.${found}`, 'string', found] : ['NONE'];
  }
}
