import { failure, type Outcome, PduType, type ReadPdu, type SearchRange, success } from '../agentx/pdu.js';
import { appended } from '../smi/appended.js';
import { ErrorStatus } from '../smi/error-status.js';
import { afterSubtree, type Oid } from '../smi/oid.js';
import { ValueType, type Varbind, valueless } from '../smi/varbind.js';
import { Abandoned, type Maybe, type RunningCall } from './call.js';
import { describeError, type Log } from './log.js';
import { Harvest, isBeforeEnd, type ManagedObject, weightOf } from './managed-object.js';
import type { ObjectTree } from './object-tree.js';

/** No SNMP message holds more than this, so a GetBulk need not read more. */
const BULK_BYTES = 65_535;
/** Each range gives at least one varbind, however large. Many such would make a PDU that costs the connection. */
const ANSWER_BYTES = 1024 * 1024;

/** One Get, GetNext or GetBulk (RFC 2741 7.2.3). Its search ranges wait for their callbacks side by side. */
export class Read {
  readonly #tree: ObjectTree;
  readonly #pdu: ReadPdu;
  readonly #call: RunningCall;
  readonly #log: Log;
  #harvests: Harvest[] = [];
  #failure: Outcome | undefined;

  constructor(tree: ObjectTree, pdu: ReadPdu, call: RunningCall, log: Log) {
    this.#tree = tree;
    this.#pdu = pdu;
    this.#call = call;
    this.#log = log;
  }

  /** Never throws or rejects. */
  run(): Maybe<Outcome> {
    const { type, ranges, maxRepetitions } = this.#pdu;
    const singles = this.#singles;
    const count = maxRepetitions === 0 ? singles : ranges.length;
    let waiting: Promise<void>[] | undefined;
    for (let i = 0; i < count && !this.#failure; i++) {
      const { start } = ranges[i] as SearchRange;
      this.#harvests = appended(
        this.#harvests,
        new Harvest(i < singles ? 1 : maxRepetitions, BULK_BYTES / Math.max(count - singles, 1)),
      );
      const pending = type === PduType.Get ? this.#get(i, start) : this.#search(i, start);
      if (!pending) continue;
      waiting ??= [];
      waiting.push(pending);
    }
    return waiting && !this.#failure ? Promise.all(waiting).then(() => this.#outcome()) : this.#outcome();
  }

  /** How many ranges want just one answer. */
  get #singles(): number {
    const { type, ranges, nonRepeaters } = this.#pdu;
    return type === PduType.GetBulk ? Math.min(nonRepeaters, ranges.length) : ranges.length;
  }

  #get(i: number, name: Oid): Promise<void> | undefined {
    const harvest = this.#harvests[i] as Harvest;
    const object = this.#tree.find(this.#call.context, name);
    if (!object) return void harvest.add(valueless(name, ValueType.NoSuchObject));
    try {
      const varbind = object.get(name, this.#call);
      if (varbind instanceof Promise) {
        return this.#call.within(object.placement.timeout, varbind).then(
          (late) => harvest.add(late),
          (error) => (this.#hasLeft(object) ? this.#get(i, name) : this.#fail(i, object, error)),
        );
      }
      harvest.add(varbind);
    } catch (error) {
      this.#fail(i, object, error);
    }
    return undefined;
  }

  /** Goes on by name, not by position, because objects may come and go while a callback is awaited. */
  #search(i: number, from: Oid): Promise<void> | undefined {
    const range = this.#pdu.ranges[i] as SearchRange;
    const harvest = this.#harvests[i] as Harvest;
    for (let at = from; harvest.wanted > 0 && !this.#failure; ) {
      const object = this.#tree.from(this.#call.context, at);
      if (!object || !isBeforeEnd(object.placement.oid, range)) break;
      try {
        const pending = object.next(range, harvest, this.#call);
        if (pending) {
          const goOn = () => this.#search(i, afterSubtree(object.placement.oid));
          return this.#call
            .within(object.placement.timeout, pending)
            .then(goOn, (error) => (this.#hasLeft(object) ? goOn() : this.#fail(i, object, error)));
        }
      } catch (error) {
        this.#fail(i, object, error);
      }
      if (harvest.wanted > 0) at = afterSubtree(object.placement.oid);
    }
    return undefined;
  }

  /** Disposing an object aborts its loads. To a manager it is then absent, not broken. */
  #hasLeft(object: ManagedObject): boolean {
    return !this.#call.isAborted && this.#tree.find(this.#call.context, object.placement.oid) !== object;
  }

  #fail(i: number, object: ManagedObject, error: unknown): void {
    if (this.#failure) return;
    // RFC 2741 7.2.3 has no other status for a read.
    this.#failure = failure(ErrorStatus.genErr, i + 1);
    this.#call.abort(new Abandoned('the request has failed'));
    if (error instanceof Abandoned) return;
    this.#log.error(`cannot read ${object.placement.label}: ${describeError(error)}`, error);
  }

  #outcome(): Outcome {
    if (this.#failure) return this.#failure;
    const harvests = this.#harvests;
    const singles = this.#singles;
    let varbinds: Varbind[] = [];
    for (let i = 0; i < singles; i++) varbinds = appended(varbinds, this.#answer(i, 0));

    // RFC 2741 7.2.3.3: stop after a row that is all endOfMibView, or where a harvest ran out of room.
    let rows = 0;
    let limit = this.#pdu.maxRepetitions;
    for (let i = singles; i < harvests.length; i++) {
      const { varbinds: found, wanted } = harvests[i] as Harvest;
      rows = Math.max(rows, found.length + 1);
      if (wanted === 0) limit = Math.min(limit, found.length);
    }
    for (let row = 0; row < rows && row < limit; row++) {
      for (let i = singles; i < harvests.length; i++) varbinds.push(this.#answer(i, row));
    }
    return this.#fitted(varbinds);
  }

  #fitted(varbinds: Varbind[]): Outcome {
    let room = ANSWER_BYTES;
    for (let i = 0; i < varbinds.length; i++) {
      room -= weightOf(varbinds[i] as Varbind);
      if (room < 0)
        return this.#pdu.type === PduType.GetBulk ? success(varbinds.slice(0, i)) : failure(ErrorStatus.tooBig);
    }
    return success(varbinds);
  }

  #answer(i: number, row: number): Varbind {
    const { varbinds } = this.#harvests[i] as Harvest;
    const range = this.#pdu.ranges[i] as SearchRange;
    return varbinds[row] ?? valueless(varbinds.at(-1)?.name ?? range.start, ValueType.EndOfMibView);
  }
}
