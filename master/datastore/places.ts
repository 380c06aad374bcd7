import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../config/model.js';
import type { NotifyConfig, ProxyConfig } from '../config/target-model.js';

/** The configured targets, by the numbers that their rows are named after. */
export interface Places {
  readonly notify: ReadonlyMap<number, NotifyConfig>;
  readonly proxy: ReadonlyMap<number, ProxyConfig>;
}

/** A target keeps its number through a reload, wherever it moves in the file, and so its socket and its queues. */
export function placeTargets({ notify, proxy }: Config, earlier?: Places): Places {
  return {
    notify: place(notify, earlier?.notify, ({ to, version, secret }) => ({ to, version, secret })),
    proxy: place(proxy, earlier?.proxy, ({ origin: _, ...entry }) => entry),
  };
}

function place<Entry>(
  entries: readonly Entry[],
  earlier: ReadonlyMap<number, Entry> = new Map(),
  identify: (entry: Entry) => unknown,
): Map<number, Entry> {
  const vacated = new Map([...earlier].map(([number, entry]) => [number, identify(entry)]));
  let unused = 0;
  const numberFor = (entry: Entry): number => {
    const identity = identify(entry);
    for (const [number, other] of vacated)
      if (isDeepStrictEqual(identity, other) && vacated.delete(number)) return number;
    while (earlier.has(unused)) unused++;
    return unused++;
  };
  return new Map(entries.map((entry) => [numberFor(entry), entry]));
}
