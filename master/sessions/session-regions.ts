import type { Registration } from '../../sdk/agentx/pdu.js';
import { firstWhere } from '../../sdk/objects/search.js';
import type { Region } from '../dispatch/provider.js';

export interface SessionRegion extends Region {
  /** agentxRegIndex. Each is greater than those before it. */
  readonly id: number;
}

/** The regions of one session, in order of their IDs. */
export class SessionRegions {
  readonly #byKey = new Map<string, SessionRegion>();
  /** Made when AGENTX-MIB is read, so that each step of a walk is a binary search. */
  #listed: SessionRegion[] | undefined;

  get size(): number {
    return this.#byKey.size;
  }

  values(): Iterable<SessionRegion> {
    return this.#byKey.values();
  }

  has(registration: Registration): boolean {
    return this.#byKey.has(keyOf(registration));
  }

  add(region: SessionRegion): void {
    this.#byKey.set(keyOf(region), region);
    this.#listed?.push(region);
  }

  /** Returns the region that matched, if any. */
  remove(registration: Registration): SessionRegion | undefined {
    const key = keyOf(registration);
    const region = this.#byKey.get(key);
    if (this.#byKey.delete(key)) this.#listed = undefined;
    return region;
  }

  /** Those with this ID or a greater one. */
  *from(id: number): Iterable<SessionRegion> {
    this.#listed ??= [...this.#byKey.values()];
    const listed = this.#listed;
    for (let i = firstWhere(listed, (region) => region.id >= id); i < listed.length; i++) {
      yield listed[i] as SessionRegion;
    }
  }
}

/** RFC 2741 7.1.5: what an Unregister has to match. */
function keyOf({ subtree, priority, rangeSubid, upperBound, context }: Registration): string {
  return `${subtree} ${priority} ${rangeSubid} ${upperBound} ${context}`;
}
