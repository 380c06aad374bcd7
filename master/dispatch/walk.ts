import { failure, type Outcome, PduType, success } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { varbindBytes } from '../message/ber-size.js';
import { Cursor } from './cursor.js';
import type { Operation } from './operation.js';
import { managerError, NO_ANSWER, PROVIDER_GONE } from './provider.js';
import { type Batch, MAX_ASKS_PER_ROUND, ReadRounds } from './read-rounds.js';

/** RFC 3416 4.2.3 (3): a GetBulk that has a repetition is answered after this long, ahead of a manager's 1 s timeout. */
const BULK_PATIENCE_MS = 500;
/** Until there is a first varbind to go by, for judging how many will fit. */
const TYPICAL_VARBIND_BYTES = 16;

export interface WalkShape {
  readonly v1: boolean;
  /** Absent for a GetNext. */
  readonly bulk?: { readonly nonRepeaters: number; readonly maxRepetitions: number };
}

/** A GetNextRequest or a GetBulkRequest (RFC 3416 4.2.2 and 4.2.3). */
export class Walk extends ReadRounds<Cursor> {
  readonly #isBulk: boolean;
  readonly #singles: number;
  readonly #repeaters: number;
  readonly #repetitions: number;
  readonly #cursors: readonly Cursor[];
  readonly #startedAt: number;
  /** The reply so far, which has no gaps. */
  readonly #reply: Varbind[] = [];
  #bytes = 0;
  #patience: NodeJS.Timeout | undefined;

  constructor(operation: Operation, { v1, bulk }: WalkShape) {
    super(operation);
    const { varbinds } = operation;
    this.#isBulk = bulk !== undefined;
    this.#singles = bulk ? Math.min(Math.max(bulk.nonRepeaters, 0), varbinds.length) : varbinds.length;
    this.#repeaters = varbinds.length - this.#singles;
    this.#repetitions = this.#repeaters > 0 ? Math.max(bulk?.maxRepetitions ?? 0, 0) : 0;
    this.#cursors = varbinds.map(({ name }, i) => new Cursor(operation, v1, name, i + 1));
    this.#startedAt = bulk ? performance.now() : 0;
  }

  protected plan(): void {
    if (this.#advance()) return;

    // No more is asked for than is likely to fit, so a huge max-repetitions costs nothing.
    const typical = this.#reply.length > 0 ? this.#bytes / this.#reply.length : TYPICAL_VARBIND_BYTES;
    const fitting = Math.ceil((this.operation.room - this.#bytes + 1) / (typical * Math.max(this.#repeaters, 1)));
    const depth = Math.min(this.#repetitions, this.#completeRows + Math.max(fitting, 1));

    const count = this.#repetitions > 0 ? this.#cursors.length : this.#singles;
    const first = this.#columnOf(this.#reply.length);
    for (let i = 0, asked = 0; i < count && asked < MAX_ASKS_PER_ROUND; i++) {
      const column = (first + i) % count;
      const cursor = this.#cursors[column] as Cursor;
      const missing = (column < this.#singles ? 1 : depth) - cursor.found.length;
      if (missing <= 0 || cursor.ended) continue;
      // A column of Counter64 is crossed in strides that double, not one exchange for each row.
      const step = cursor.plan(missing + cursor.skipped);
      if (step) this.ask(cursor, step.region, step.type, step.range, step.repetitions);
      if (step) asked++;
    }
  }

  protected take(batch: Batch<Cursor>, answer: Outcome): void {
    const { provider, type, asks } = batch;
    const { error, varbinds } = answer;
    if (error !== 0) this.#takeError(batch, answer);
    else if (type === PduType.GetBulk && varbinds.length === 0) for (const cursor of asks) cursor.avoidsBulk = true;
    else {
      for (let i = 0; i < varbinds.length; i++) {
        const cursor = asks[i % asks.length] as Cursor;
        const fault = cursor.take(varbinds[i] as Varbind);
        if (!fault) continue;
        this.reject(provider, cursor, fault);
        return;
      }
      // Not left to the next round, which a slow provider may hold up.
      this.#advance();
    }
    for (const cursor of asks) cursor.endStep();
  }

  /** A bulk walk reads past the end of its table, and must not lose the last rows to a wrong answer from beyond. */
  protected override giveUp(cursor: Cursor): void {
    if (this.#extendReply()) return;
    if (this.#completeRows > 0 && !cursor.isInFirstRegion) this.#cutShort();
    else super.giveUp(cursor);
  }

  protected override finish(outcome: Outcome): void {
    clearTimeout(this.#patience);
    super.finish(outcome);
  }

  #takeError({ type, asks }: Batch<Cursor>, answer: Outcome): void {
    const answered = answer !== NO_ANSWER && answer !== PROVIDER_GONE;
    const tooBig = answer.error === ErrorStatus.tooBig;
    // A provider may count the failed varbind in its answer, not in the request.
    const index = type === PduType.GetBulk ? (answer.index - 1) % asks.length : answer.index - 1;
    const culprit = asks[index] ?? (asks[0] as Cursor);
    // A request must not fail for what it has not asked for: what follows the successor of a GetNext that strides over
    // Counter64 values, or what follows the range.
    if (answered && type === PduType.GetBulk && (tooBig || !this.#isBulk || culprit.mayOvershoot)) {
      for (const cursor of asks) cursor.avoidsBulk = true;
    } else if (answered && culprit.isGuessing) culprit.dropGuess();
    else
      this.finish(
        managerError(failure(this.#isBulk && tooBig ? ErrorStatus.genErr : answer.error), [culprit.position]),
      );
  }

  /** Returns whether the request is finished. If not, a complete repetition starts the wait for the rest. */
  #advance(): boolean {
    if (this.#extendReply()) return true;
    if (!this.#patience && this.#completeRows > 0) {
      const left = Math.max(this.#startedAt + BULK_PATIENCE_MS - performance.now(), 0);
      this.#patience = setTimeout(() => this.#cutShort(), left);
    }
    return false;
  }

  get #completeRows(): number {
    return this.#repeaters === 0 ? 0 : Math.max(0, Math.floor((this.#reply.length - this.#singles) / this.#repeaters));
  }

  /** Which cursor gives the reply's varbind at this place. */
  #columnOf(place: number): number {
    return place < this.#singles ? place : this.#singles + ((place - this.#singles) % this.#repeaters);
  }

  /** Adds what the cursors have found, in order. Returns whether that has finished the request. */
  #extendReply(): boolean {
    const reply = this.#reply;
    const total = this.#singles + this.#repeaters * this.#repetitions;
    while (reply.length < total) {
      const column = this.#columnOf(reply.length);
      const row = this.#completeRows;
      if (column === this.#singles && row > 0 && this.#lastRowEnded()) break;
      const varbind = (this.#cursors[column] as Cursor).successor(row);
      if (!varbind) return false;
      this.#bytes += varbindBytes(varbind);
      if (this.#bytes > this.operation.room) break;
      reply.push(varbind);
    }
    this.finish(this.#isBulk || reply.length === total ? success(reply) : failure(ErrorStatus.tooBig));
    return true;
  }

  #lastRowEnded(): boolean {
    for (let i = this.#reply.length - this.#repeaters; i < this.#reply.length; i++) {
      if ((this.#reply[i] as Varbind).type !== ValueType.EndOfMibView) return false;
    }
    return true;
  }

  #cutShort(): void {
    this.finish(success(this.#reply.slice(0, this.#singles + this.#completeRows * this.#repeaters)));
  }
}
