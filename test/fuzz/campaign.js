import { Random } from './random.js';
import { startWatchdog } from './watchdog.js';

/**
 * The cases of one target and seed. A target has a `name`, and a `start(random)` that sets up the product and gives
 * `attempt(random)`, which resolves to whether the parser accepted its input, and perhaps `finish()`. Both throw at a
 * fault. One setup serves a `round` of cases, so that they meet each other's leavings and memory stays flat.
 */
export class Campaign {
  cases = 0;
  accepted = 0;
  #target;
  #seed;
  #command;
  #watchdog;

  constructor(target, seed) {
    this.#target = target;
    this.#seed = seed;
    this.#command = `npm run fuzz -- ${target.name} --seed ${seed}`;
    this.#watchdog = startWatchdog(this.#command);
  }

  /** Runs the round that has this case, by default the next. */
  async round(containing = this.cases) {
    const { name, round, start } = this.#target;
    const first = containing - (containing % round);
    let number = first;
    // What the product throws in a callback would otherwise belong to no case.
    const escaped = [];
    const keep = (error) => escaped.push(error);
    process.on('uncaughtException', keep).on('unhandledRejection', keep);
    try {
      const { attempt, finish } = await start(new Random(name, this.#seed, 'round', first));
      for (let i = 0; i < round; i++) {
        number = first + i;
        this.#watchdog.begin(number);
        if (await attempt(new Random(name, this.#seed, number))) this.accepted++;
        this.cases++;
        if (escaped.length > 0) throw escaped[0];
      }
      await finish?.();
      if (escaped.length > 0) throw escaped[0];
    } catch (error) {
      const cause = escaped[0] ?? error;
      throw new Error(`${cause.message ?? cause.cause}\nrepeat it with: ${this.#command} --case ${number}`, { cause });
    } finally {
      process.off('uncaughtException', keep).off('unhandledRejection', keep);
    }
  }

  async close() {
    await this.#watchdog.stop();
  }
}
