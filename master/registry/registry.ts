import type { Registration } from '../../sdk/agentx/pdu.js';
import type { Oid } from '../../sdk/smi/oid.js';
import { RegionTrie, type Segment } from './region-trie.js';

/** The registered regions of every context (RFC 2741 7.1.4). */
export class Registry<R extends Registration> {
  readonly #contexts = new Map<string, RegionTrie<R>>();

  get contextCount(): number {
    return this.#contexts.size;
  }

  contexts(): Iterable<string> {
    return this.#contexts.keys();
  }

  hasContext(context: string): boolean {
    return this.#contexts.has(context);
  }

  /** The regions that stand in the way of this one. */
  duplicates(registration: Registration): R[] {
    return this.#contexts.get(registration.context)?.duplicates(registration) ?? [];
  }

  /** The region must have no duplicates. */
  add(region: R): void {
    const trie = this.#contexts.get(region.context) ?? new RegionTrie();
    this.#contexts.set(region.context, trie);
    trie.add(region);
  }

  remove(region: R): void {
    const trie = this.#contexts.get(region.context);
    trie?.remove(region);
    if (trie?.isEmpty) this.#contexts.delete(region.context);
  }

  /** The region that answers for a name. */
  authority(context: string, name: Oid): R | undefined {
    return this.#contexts.get(context)?.authority(name);
  }

  /** All that contain a name, the authoritative one first. */
  covering(context: string, name: Oid): R[] {
    return this.#contexts.get(context)?.covering(name) ?? [];
  }

  /** Where a search for names at or after `from` has to look first. */
  segment(context: string, from: Oid): Segment<R> | undefined {
    return this.#contexts.get(context)?.segment(from);
  }
}
