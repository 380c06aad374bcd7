/** Positions in a line of /proc/net/dev. */
const FIELDS = {
  inOctets: 0,
  inPackets: 1,
  inErrors: 2,
  inDiscards: 3,
  inMulticast: 7,
  outOctets: 8,
  outPackets: 9,
  outErrors: 10,
  outDiscards: 11,
} as const;
const NAMES = Object.keys(FIELDS) as (keyof typeof FIELDS)[];
const WRAP = 2n ** 32n;

type Reading = Record<keyof typeof FIELDS, bigint>;
export type Totals = Reading & { inUnicast: bigint };

/** The unparsed counters of each name in /proc/net/dev. */
export function linesByName(lines: readonly string[]): Map<string, string> {
  const byName = new Map<string, string>();
  for (const line of lines) {
    const colon = line.lastIndexOf(':');
    if (colon > 0) byName.set(line.slice(0, colon).replace(/^ +/, ''), line.slice(colon + 1));
  }
  return byName;
}

/** One interface's counters, which only rise whatever the kernel's do. */
export class Counters {
  totals: Totals | undefined;
  #line: string | undefined;
  #last: Reading | undefined;
  #isWide = false;

  /** Returns whether the kernel's counters were reset. */
  update(line: string | undefined): boolean {
    if (line === undefined || line === this.#line || !/^( *\d+\b){16}/.test(line)) return false;
    this.#line = line;
    const words = line.match(/\d+/g) ?? [];
    const now = Object.fromEntries(NAMES.map((name) => [name, BigInt(words[FIELDS[name]] ?? 0)])) as Reading;
    const last = this.#last;
    this.#last = now;
    this.#isWide ||= NAMES.some((name) => now[name] >= WRAP);
    // A driver with 32-bit counters falls from near the top to near the bottom.
    const wraps = (from: bigint, to: bigint) => !this.#isWide && to + WRAP - from < WRAP / 2n;
    const isReset = !!last && NAMES.some((name) => now[name] < last[name] && !wraps(last[name], now[name]));

    const totals = this.totals ?? { ...now, inUnicast: 0n };
    for (const name of NAMES) {
      if (!last) break;
      const rise = now[name] - last[name];
      totals[name] += rise >= 0n ? rise : isReset ? now[name] : rise + WRAP;
    }
    // The two are not read at one instant, and some drivers count multicasts that they drop.
    const unicast = totals.inPackets - totals.inMulticast;
    if (unicast > totals.inUnicast) totals.inUnicast = unicast;
    this.totals = totals;
    return isReset;
  }
}
