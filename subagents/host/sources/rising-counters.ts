/** A step back of up to this is jitter, which the kernel's count soon makes up. */
const MAX_JITTER = 100;

/**
 * Follows counts that may step back: iowait does, and so does idle time when a processor goes offline. A manager
 * would take that for a wrap, and draw a spike.
 */
export class RisingCounters<Counts extends Partial<Record<keyof Counts, number>>> {
  readonly #counters = new Map<string, { value: number; offset: number }>();

  follow(counts: Counts): Counts {
    const result: Record<string, number> = {};
    for (const [name, count] of Object.entries<number | undefined>(counts)) {
      if (count === undefined) continue;
      const counter = this.#counters.get(name) ?? { value: count, offset: 0 };
      this.#counters.set(name, counter);
      if (count + counter.offset < counter.value - MAX_JITTER) counter.offset = counter.value - count;
      counter.value = Math.max(counter.value, count + counter.offset);
      result[name] = counter.value;
    }
    return result as Counts;
  }
}
