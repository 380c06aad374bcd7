import { createHash } from 'node:crypto';

/** Choices that depend on nothing but the labels given, so that any case can be made again by itself. */
export class Random {
  #state;

  constructor(...labels) {
    this.#state = createHash('sha256').update(labels.join(' ')).digest().readBigUInt64BE();
  }

  /** From 0 to `count` - 1, for a count of up to 2^32. */
  below(count) {
    // A linear congruential generator, of which only the high bits are good.
    this.#state = BigInt.asUintN(64, this.#state * 6364136223846793005n + 1442695040888963407n);
    return Math.floor((Number(this.#state >> 32n) / 2 ** 32) * count);
  }

  between(least, most) {
    return least + this.below(most - least + 1);
  }

  chance(probability) {
    return this.below(2 ** 32) < probability * 2 ** 32;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Calls one of the functions. */
  either(...choices) {
    return this.pick(choices)();
  }

  list(least, most, make) {
    return Array.from({ length: this.between(least, most) }, (_, i) => make(i));
  }

  bytes(length) {
    return Buffer.alloc(length, Buffer.from(Array.from({ length: Math.min(length, 64) || 1 }, () => this.below(256))));
  }

  /** Mostly once, since each further change makes it likelier that a parser stops early. */
  repeatedly(value, change) {
    let changed = change(value);
    while (this.chance(0.35)) changed = change(changed);
    return changed;
  }
}
