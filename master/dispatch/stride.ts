/** How long one GetBulk may keep a subagent from its other work, and the manager from a short answer. */
const BUDGET_MS = 250;
/** The same for a subagent that is slow over a single value, which may be far away or only look now and then. */
const SLOW_BUDGET_MS = 500;

/**
 * How many repetitions to ask of one region of a subagent whose GetBulk ignores the range's end. Such a one goes on
 * into its next regions, and what it finds there cannot be used: their callbacks were given a name outside their
 * region, which many get wrong. So a region is asked for little until it has shown that it is long and quick.
 * In a walk of 60 columns of 2 rows, 50 at a time, that spares a Perl subagent seven callbacks in eight.
 */
export class Stride {
  size = 1;
  #budget = BUDGET_MS;

  /** A search has given `found` names within its range in so many milliseconds, and `goesOn` if there may be more. */
  learn(found: number, goesOn: boolean, ms: number): void {
    // Only a search for two can show whether the time goes on each value or on each exchange.
    if (found === 1) this.#budget = Math.min(Math.max(2 * ms, BUDGET_MS), SLOW_BUDGET_MS);
    const likely = goesOn ? Math.max(this.size, 2 * found) : found;
    const affordable = Math.floor(found * (this.#budget / Math.max(ms, 1)));
    this.size = Math.max(Math.min(likely, affordable), 1);
  }
}
