import { failure, type Outcome, SUCCESS, type TestSetPdu } from '../agentx/pdu.js';
import { ErrorStatus, SnmpError } from '../smi/error-status.js';
import { Abandoned, type Awaitable, after, isThenable, RunningCall } from './call.js';
import { groupBy } from './group-by.js';
import { describeError, type Log } from './log.js';
import type { Assignment, Change } from './managed-object.js';
import type { ObjectTree } from './object-tree.js';

/** Sees all of a set once each object has accepted its share. Throws to refuse it. */
export type SetCheck = (assignments: readonly Assignment[], call: RunningCall) => Awaitable<void>;

/** RFC 2741 7.2.4.1 */
const TEST_STATUSES: ReadonlySet<string> = new Set([
  'genErr',
  'noAccess',
  'wrongType',
  'wrongLength',
  'wrongEncoding',
  'wrongValue',
  'noCreation',
  'inconsistentValue',
  'resourceUnavailable',
  'notWritable',
  'inconsistentName',
]);

/** The phases of one set (RFC 2741 7.2.4). Run them one after another; none of them rejects. */
export class SetTransaction {
  readonly context: string;
  readonly #pdu: TestSetPdu;
  readonly #log: Log;
  readonly #tested: Change[] = [];
  readonly #committed: Change[] = [];
  #passed = false;
  /** A commit that was given up on. It may still take effect, so undo has to wait for it. */
  #straggler: { readonly change: Change; readonly ended: Promise<unknown> } | undefined;
  /** The varbinds whose callback is running. */
  #suspects: readonly Assignment[] = [];

  constructor(pdu: TestSetPdu, log: Log) {
    this.context = pdu.context;
    this.#pdu = pdu;
    this.#log = log;
  }

  async test(tree: ObjectTree, checks: Iterable<SetCheck>, call: RunningCall): Promise<Outcome> {
    const assignments: Assignment[] = [];
    try {
      for (const varbind of this.#pdu.varbinds) {
        const object = tree.find(this.context, varbind.name);
        if (!object) throw new SnmpError('notWritable');
        assignments.push({ object, varbind, accepted: object.accept(varbind), position: assignments.length + 1 });
      }
    } catch (error) {
      return failure(
        error instanceof SnmpError ? ErrorStatus[error.status] : ErrorStatus.genErr,
        assignments.length + 1,
      );
    }
    if (assignments.length === 0) return SUCCESS;

    try {
      const changes: Change[] = [];
      for (const [object, share] of groupBy(assignments, (assignment) => assignment.object)) {
        changes.push(...(await this.#run(share, call, () => object.plan(share, call))));
      }
      for (const change of changes.sort((a, b) => firstOf(a.assignments).position - firstOf(b.assignments).position)) {
        await this.#test(change, call);
      }
      for (const check of checks) await this.#run(assignments, call, () => check(assignments, call));
      this.#passed = true;
      return SUCCESS;
    } catch (error) {
      if (error instanceof SnmpError && TEST_STATUSES.has(error.status)) {
        return failure(ErrorStatus[error.status], this.#culprit(error).position);
      }
      return this.#report('test', ErrorStatus.genErr, error);
    }
  }

  async commit(call: RunningCall): Promise<Outcome> {
    if (!this.#passed) return this.#pdu.varbinds.length === 0 ? SUCCESS : failure(ErrorStatus.commitFailed, 1);
    this.#passed = false;
    let committing: Change | undefined;
    try {
      for (const change of this.#tested) {
        committing = change;
        await this.#run(change.assignments, call, () => {
          const commit = after(change.commit(call), () => this.#committed.push(change));
          if (commit instanceof Promise) this.#straggler = { change, ended: commit.catch(() => {}) };
          return commit;
        });
        this.#straggler = undefined;
      }
      return SUCCESS;
    } catch (error) {
      // RFC 2741 7.2.4.2 has only commitFailed, but masters pass on what they are given.
      if (committing?.mayRefuse && error instanceof SnmpError && TEST_STATUSES.has(error.status)) {
        return failure(ErrorStatus[error.status], this.#culprit(error).position);
      }
      return this.#report('set', ErrorStatus.commitFailed, error);
    }
  }

  /** Undoes, last first, the changes whose commit returned. One that threw is taken to have changed nothing. */
  async undo(): Promise<Outcome> {
    const call = new RunningCall(this.context);
    const waited = await this.#awaitStraggler(call);
    const undone = await this.#runAll(this.#committed.splice(0).reverse(), 'undo', call);
    return waited.error ? waited : undone;
  }

  async cleanup(): Promise<void> {
    const call = new RunningCall(this.context);
    await this.#awaitStraggler(call);
    await this.#runAll(this.#tested.splice(0), 'cleanup', call);
  }

  async #test(change: Change, call: RunningCall): Promise<void> {
    this.#suspects = change.assignments;
    // A thenable, such as a query builder, may do its work again at each `then`.
    const test = after(change.test(call), () => {});
    try {
      await this.#run(change.assignments, call, () => test);
    } catch (error) {
      // A test that passes after it was given up on may have reserved something.
      const cleanUp = () => this.#runAll([change], 'cleanup', new RunningCall(this.context));
      Promise.resolve(test).then(cleanUp, () => {});
      throw error;
    }
    this.#tested.push(change);
  }

  /** For one more timeout and no longer, or a commit that hangs would block every later set, and `close`. */
  async #awaitStraggler(call: RunningCall): Promise<Outcome> {
    const straggler = this.#straggler;
    this.#straggler = undefined;
    try {
      if (straggler) await this.#run(straggler.change.assignments, call, () => straggler.ended);
      return SUCCESS;
    } catch {
      return this.#report('undo', ErrorStatus.undoFailed, new Error('its "set" is still running'));
    }
  }

  /** Goes on after a failure or a timeout, so that as much as possible is put back. */
  async #runAll(changes: readonly Change[], phase: 'undo' | 'cleanup', first: RunningCall): Promise<Outcome> {
    let outcome = SUCCESS;
    let call = first;
    for (const change of changes) {
      if (call.isAborted) call = new RunningCall(this.context);
      try {
        await this.#run(change.assignments, call, () => change[phase](call));
      } catch (error) {
        this.#suspects = change.assignments;
        outcome = this.#report(phase, ErrorStatus.undoFailed, error);
      }
    }
    return outcome;
  }

  #run<T>(suspects: readonly Assignment[], call: RunningCall, step: () => Awaitable<T>): Awaitable<T> {
    this.#suspects = suspects;
    const { timeout } = firstOf(suspects).object.placement;
    call.allow(timeout);
    const result = step();
    if (!isThenable(result) && !call.isAborted) return result;
    return call.within(timeout, Promise.resolve(result));
  }

  #culprit(error: unknown): Assignment {
    const blame = error instanceof SnmpError && typeof error.blame === 'string' && error.blame.replace(/^\./, '');
    const named = ({ accepted }: Assignment) => accepted.oid === blame || accepted.column === blame;
    return (blame && this.#suspects.find(named)) || firstOf(this.#suspects);
  }

  #report(phase: string, status: number, error: unknown): Outcome {
    const { object, position } = this.#culprit(error);
    if (!(error instanceof Abandoned)) {
      this.#log.error(`"${phase}" of ${object.placement.label} failed: ${describeError(error)}`, error);
    }
    return failure(status, position);
  }
}

function firstOf(assignments: readonly Assignment[]): Assignment {
  return assignments[0] as Assignment;
}
