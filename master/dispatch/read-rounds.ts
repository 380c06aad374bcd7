import { failure, type Outcome, PduType, type ReadPdu, type SearchRange } from '../../sdk/agentx/pdu.js';
import { appended } from '../../sdk/smi/appended.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { type Operation, request } from './operation.js';
import { NO_ANSWER, PROVIDER_GONE, type Provider, type Region } from './provider.js';

/** With this many, even an answer in which every string is as long as can be stays below the limit of a PDU. */
const MAX_RANGES_PER_PDU = 120;
/** Keeps the work of one round small, however many varbinds the request has. */
export const MAX_ASKS_PER_ROUND = 512;
/** A request that still needs more rounds after this long is given up; its manager has long since done so. */
const MAX_DURATION_MS = 60_000;

/** One varbind's question to a provider. */
export interface Ask {
  /** In the manager's request, counted from 1. */
  readonly position: number;
}

/** The questions of one round that share a PDU. */
export interface Batch<A extends Ask> {
  readonly provider: Provider;
  readonly type: ReadPdu['type'];
  readonly asks: A[];
  readonly ranges: SearchRange[];
  seconds: number;
  repetitions: number;
}

/** Runs a read as rounds of exchanges: all providers are asked at once, and what is still open goes into the next. */
export abstract class ReadRounds<A extends Ask> {
  protected readonly operation: Operation;
  #batches: Batch<A>[] = [];
  #outstanding = 0;
  #finished = false;
  #secondRoundAt: number | undefined;

  constructor(operation: Operation) {
    this.operation = operation;
  }

  /** Calls `ask` for what is still open, or `finish`. */
  protected abstract plan(): void;
  protected abstract take(batch: Batch<A>, answer: Outcome): void;

  /** A loop, not a recursion, because a provider in this thread answers before `request` returns. */
  run(): void {
    do {
      this.plan();
      if (this.#finished) return;
      const batches = this.#batches;
      this.#batches = [];
      this.#outstanding = batches.length + 1;
      for (const batch of batches) this.#send(batch);
    } while (--this.#outstanding === 0 && !this.#finished);
  }

  /** A question that finds its PDU full is left out, for `plan` to raise again. */
  protected ask(ask: A, region: Region, type: ReadPdu['type'], range: SearchRange, repetitions = 0): void {
    const { provider, seconds, stride } = region;
    const batch = this.#batches.find((other) => other.provider === provider && other.type === type);
    if (!batch)
      this.#batches = appended(this.#batches, { provider, type, asks: [ask], ranges: [range], seconds, repetitions });
    else if (batch.asks.length < Math.min(MAX_RANGES_PER_PDU, provider.abilities.bulkVarbinds)) {
      batch.asks.push(ask);
      batch.ranges.push(range);
      // RFC 2741 7.2.1 (4): the longest timeout of the regions counts.
      batch.seconds = Math.max(batch.seconds, seconds);
      batch.repetitions = stride ? Math.min(batch.repetitions, repetitions) : Math.max(batch.repetitions, repetitions);
    }
  }

  protected finish(outcome: Outcome): void {
    if (this.#finished) return;
    this.#finished = true;
    this.operation.done(outcome);
  }

  /** A wrong answer costs the request, and leaves the session alone. */
  protected reject(provider: Provider, ask: A, fault: string): void {
    provider.stats.wrongAnswers++;
    this.operation.faults.warn(`${provider.label} gave a wrong answer: ${fault}`);
    this.giveUp(ask);
  }

  protected giveUp(ask: A): void {
    this.finish(failure(ErrorStatus.genErr, ask.position));
  }

  #send(batch: Batch<A>): void {
    const { provider, type, ranges } = batch;
    const { context, admission, messageBytes } = this.operation;
    if (!admission.enter(provider, messageBytes)) {
      this.#answered(batch, NO_ANSWER);
      return;
    }
    const most = Math.floor(provider.abilities.bulkVarbinds / ranges.length);
    batch.repetitions = type === PduType.GetBulk ? Math.min(batch.repetitions, most) : 0;
    const pdu = { type, context, ranges, nonRepeaters: 0, maxRepetitions: batch.repetitions };
    request(this.operation, batch, pdu, (answer) => {
      admission.leave(provider, messageBytes);
      this.#answered(batch, answer);
    });
  }

  #answered(batch: Batch<A>, answer: Outcome): void {
    if (this.#finished) return;
    const first = batch.asks[0] as A;
    const { length } = answer.varbinds;
    const most = batch.ranges.length * Math.max(batch.repetitions, 1);
    if (answer.error === 0 && (length > most || (length === 0 && batch.type !== PduType.GetBulk))) {
      this.reject(batch.provider, first, `it answered ${length} varbinds where ${most} were asked for`);
    } else if (answer !== PROVIDER_GONE || !batch.provider.hasLeft) {
      // Otherwise its regions are unregistered (RFC 2741 7.1.8), and the next round asks whoever has the names now.
      this.take(batch, answer);
    }
    if (this.#finished || --this.#outstanding > 0) return;

    this.#secondRoundAt ??= performance.now();
    if (performance.now() - this.#secondRoundAt < MAX_DURATION_MS) this.run();
    else this.reject(batch.provider, first, `it gave nothing that could be returned for ${MAX_DURATION_MS / 1000} s`);
  }
}
