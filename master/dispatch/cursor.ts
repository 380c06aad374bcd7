import { NO_BOUND, PduType, type ReadPdu, type SearchRange } from '../../sdk/agentx/pdu.js';
import { appended } from '../../sdk/smi/appended.js';
import { compareOids, earlier, type Oid } from '../../sdk/smi/oid.js';
import { isException, ValueType, type Varbind, valueless } from '../../sdk/smi/varbind.js';
import type { Segment } from '../registry/region-trie.js';
import { getFault, successorFault, valueFault } from './answer-checks.js';
import type { Operation } from './operation.js';
import type { Region } from './provider.js';
import type { Ask } from './read-rounds.js';
import type { Stride } from './stride.js';

/** After this many fruitless searches, the holes that wildcards make in a view are no longer visited one by one. */
const NARROW_SEARCHES = 4;
/** How many neighbouring regions of one provider may share a search range. */
const MAX_SPAN = 64;

/** What a cursor wants to ask next, and whom. */
export interface Step {
  readonly region: Region;
  readonly type: ReadPdu['type'];
  readonly range: SearchRange;
  /** How many successors a GetBulk is to ask for. */
  readonly repetitions: number;
  /** Where the region's own segment ends. Beyond it, the range may have gaps that the provider does not own. */
  readonly sureUntil: Oid;
}

/** The successors of one varbind of a GetNext or GetBulk, across regions and views (RFC 2741 7.2.1.2, 7.2.5.3). */
export class Cursor implements Ask {
  readonly position: number;
  found: Varbind[] = [];
  /** Nothing follows `found`. */
  ended = false;
  /** How many Counter64 values have been passed over for an SNMPv1 manager. */
  skipped = 0;
  /** Set when a provider has given no usable answer to a GetBulk. */
  avoidsBulk = false;
  readonly #operation: Operation;
  readonly #v1: boolean;
  readonly #origin: Oid;
  #at: Oid;
  #include = false;
  #emptySearches = 0;
  #step: Step | undefined;
  #firstRegion: Region | undefined;
  /** While a step is one that its region's stride can learn from. */
  #lesson: { readonly stride: Stride; readonly since: number; found: number } | undefined;

  constructor(operation: Operation, v1: boolean, name: Oid, position: number) {
    this.#operation = operation;
    this.#v1 = v1;
    this.#origin = name;
    this.#at = name;
    this.position = position;
  }

  /** The nth successor, endOfMibView if there is none, or undefined if that is not known yet. */
  successor(n: number): Varbind | undefined {
    const { found } = this;
    if (n < found.length) return found[n];
    return this.ended ? valueless(found.at(-1)?.name ?? this.#origin, ValueType.EndOfMibView) : undefined;
  }

  /** Undefined if the cursor has reached the end of the tree. */
  plan(wanted: number): Step | undefined {
    const segment = this.#seek();
    this.ended = !segment;
    this.#firstRegion ??= segment?.region;
    const stride = wanted > 1 ? segment?.region.stride : undefined;
    this.#lesson = stride && { stride, since: performance.now(), found: 0 };
    this.#step = segment && this.#stepInto(segment, stride ? Math.min(wanted, stride.size) : wanted);
    return this.#step;
  }

  /** After the last answer to the planned step, or its failure. */
  endStep(): void {
    const lesson = this.#lesson;
    lesson?.stride.learn(lesson.found, this.#step !== undefined, performance.now() - lesson.since);
  }

  get isInFirstRegion(): boolean {
    return this.#step?.region === this.#firstRegion;
  }

  /** Whether a GetBulk for the planned step may read what lies past its range. */
  get mayOvershoot(): boolean {
    return this.#lesson !== undefined;
  }

  /** Takes the next answer to the planned step. Returns what is wrong with it, if anything. */
  take(answer: Varbind): string | undefined {
    const step = this.#step;
    // A GetBulk goes on past the end of one range while others have more.
    if (!step) return undefined;
    if (step.type === PduType.Get) {
      this.#include = false;
      return isException(answer) ? undefined : (getFault(this.#at, answer) ?? this.#keep(answer));
    }

    // Peers end a range in many ways: any exception under any name, or a name past the end.
    if (isException(answer) || compareOids(answer.name, step.range.end) >= 0) {
      this.#moveTo(step.range.end);
      this.#emptySearches++;
      this.#step = undefined;
      return undefined;
    }
    const fault = successorFault(this.#at, this.#include, answer);
    if (fault) return fault;
    const { registry, context } = this.#operation;
    const { provider } = step.region;
    const beyond = step.sureUntil !== step.range.end && compareOids(answer.name, step.sureUntil) >= 0;
    const owner = beyond ? registry.authority(context, answer.name)?.provider : provider;
    if (owner && owner !== provider) {
      // The name has changed hands since the step was planned, so its new owner has to be asked.
      this.#step = undefined;
      return undefined;
    }
    if (this.#lesson) this.#lesson.found++;
    this.#at = answer.name;
    this.#include = false;
    return owner && this.#keep(answer);
  }

  /** Whether the planned Get is only a guess that there may be an instance, so that its failure means nothing. */
  get isGuessing(): boolean {
    return this.#step?.type === PduType.Get && !isInstance(this.#step.region);
  }

  dropGuess(): void {
    this.#include = false;
  }

  #keep(answer: Varbind): string | undefined {
    if (!this.#operation.view.contains(answer.name)) return undefined;
    const fault = valueFault(answer);
    // RFC 3584 4.2.2.1: for SNMPv1, a Counter64 is not in view.
    if (this.#v1 && answer.type === ValueType.Counter64) this.skipped++;
    else if (!fault) this.found = appended(this.found, answer);
    return fault;
  }

  /** Moves past what no region covers and what the view hides. */
  #seek(): Segment<Region> | undefined {
    const { registry, context, view } = this.#operation;
    for (;;) {
      const segment = registry.segment(context, this.#at);
      if (!segment) return undefined;
      this.#moveTo(view.skipHidden(segment.start));
      const { region, end } = segment;
      if (compareOids(this.#at, end) >= 0) continue;
      if (!isInstance(region) || (this.#include && this.#at.length === region.subtree.length)) return segment;
      this.#moveTo(end);
    }
  }

  #stepInto(segment: Segment<Region>, wanted: number): Step {
    const { view } = this.#operation;
    const { region } = segment;
    const { abilities } = region.provider;
    const start = this.#at;
    const include = this.#include;
    const mayBeInstance = region.instance || start.length > region.subtree.length;
    // A start is hidden where a skip over wildcards has given up. A Get there would lead to the next such place, for ever.
    const guess = include && !abilities.honoursInclude && mayBeInstance && view.contains(start);
    if (isInstance(region) || guess) {
      const range = { start, include: false, end: NO_BOUND };
      return { region, type: PduType.Get, range, repetitions: 0, sureUntil: NO_BOUND };
    }

    const bulk = wanted > 1 && abilities.bulk && !this.avoidsBulk && (!include || abilities.bulkWithInclude);
    // Looking ahead costs more than it saves while a request stays within one table.
    let end = bulk && abilities.spansRegions && this.#emptySearches > 0 ? this.#span(segment, wanted) : segment.end;
    if (!view.hasWildcards || this.#emptySearches < NARROW_SEARCHES) {
      const hiddenFrom = view.skipVisible(start);
      if (hiddenFrom !== start) end = earlier(end, hiddenFrom);
    }
    const type = bulk ? PduType.GetBulk : PduType.GetNext;
    return { region, type, range: { start, include, end }, repetitions: wanted, sureUntil: earlier(end, segment.end) };
  }

  /** The end of the run of segments that have this one's provider and timeout. */
  #span({ region, end: first }: Segment<Region>, wanted: number): Oid {
    const { registry, context } = this.#operation;
    let end = first;
    for (let count = Math.min(wanted, MAX_SPAN); count > 1; count--) {
      const next = registry.segment(context, end);
      if (next?.region.provider !== region.provider || next.region.seconds !== region.seconds || next.region.instance)
        break;
      end = next.end;
    }
    return end;
  }

  #moveTo(place: Oid): void {
    if (place === this.#at) return;
    this.#at = place;
    this.#include = true;
  }
}

/** The instances of a range in the last place may be far too many to Get one by one. */
function isInstance(region: Region): boolean {
  return region.instance && region.rangeSubid !== region.subtree.length;
}
