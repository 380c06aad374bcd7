import { failure, isRead, type Outcome, PduType, type RequestPdu, SUCCESS } from '../agentx/pdu.js';
import { ErrorStatus } from '../smi/error-status.js';
import { Abandoned, type Maybe, RunningCall } from './call.js';
import type { Log } from './log.js';
import type { ObjectTree } from './object-tree.js';
import { Read } from './reads.js';
import { type SetCheck, SetTransaction } from './set-transaction.js';

/** Answers a master's requests from a tree of objects. It knows nothing of sessions or channels. */
export class Responder {
  readonly setChecks = new Set<SetCheck>();
  readonly #tree: ObjectTree;
  readonly #log: Log;
  readonly #waiting = new Set<RunningCall>();
  #set: { readonly id: number; readonly transaction: SetTransaction } | undefined;
  /** A master that has given up on one phase sends the next at once, and the two must not overlap. */
  #phases: Promise<unknown> = Promise.resolve();

  constructor(tree: ObjectTree, log: Log) {
    this.#tree = tree;
    this.#log = log;
  }

  /** Synchronous if the request is a read and its callbacks are. Never throws or rejects. */
  respond(pdu: RequestPdu, transactionId: number): Maybe<Outcome> {
    if (isRead(pdu)) {
      const call = new RunningCall(pdu.context);
      const outcome = new Read(this.#tree, pdu, call, this.#log).run();
      return outcome instanceof Promise ? this.#track(call, outcome) : outcome;
    }
    if (pdu.type === PduType.TestSet) {
      if (this.#set) this.respond({ type: PduType.CleanupSet }, this.#set.id);
      const transaction = new SetTransaction(pdu, this.#log);
      this.#set = { id: transactionId, transaction };
      return this.#advance(transaction, (call) => transaction.test(this.#tree, this.setChecks, call));
    }

    if (this.#set?.id !== transactionId) {
      return failure(pdu.type === PduType.CommitSet ? ErrorStatus.commitFailed : ErrorStatus.undoFailed, 1);
    }
    const { transaction } = this.#set;
    if (pdu.type === PduType.CommitSet) return this.#advance(transaction, (call) => transaction.commit(call));
    this.#set = undefined;
    return this.#finish(transaction, pdu.type === PduType.UndoSet);
  }

  /** For the loss of the session: aborts what is running, and undoes a set that was not cleaned up (RFC 2741 7.3.1). */
  async abandon(): Promise<void> {
    const set = this.#set;
    this.#set = undefined;
    for (const call of this.#waiting) call.abort(new Abandoned('the session with the master was lost'));
    if (set) this.#finish(set.transaction, true);
    await this.idle();
  }

  /** Resolves when the set phases that have been asked for are over. */
  async idle(): Promise<void> {
    await this.#phases;
  }

  #advance(transaction: SetTransaction, phase: (call: RunningCall) => Promise<Outcome>): Promise<Outcome> {
    const call = new RunningCall(transaction.context);
    // Behind a phase that hangs, a set may have ended before its turn comes.
    const run = () => (this.#set?.transaction === transaction ? phase(call) : failure(ErrorStatus.genErr, 1));
    const outcome = this.#phases.then(run);
    this.#phases = outcome;
    return this.#track(call, outcome);
  }

  /** Not tracked, so never aborted by the loss of the session: this is the work that such a loss calls for. */
  #finish(transaction: SetTransaction, undo: boolean): Promise<Outcome> {
    const outcome = this.#phases.then(() => (undo ? transaction.undo() : SUCCESS));
    this.#phases = outcome.then(() => transaction.cleanup());
    return outcome;
  }

  #track(call: RunningCall, outcome: Promise<Outcome>): Promise<Outcome> {
    this.#waiting.add(call);
    return outcome.finally(() => this.#waiting.delete(call));
  }
}
