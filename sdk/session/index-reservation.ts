import { errorName, PduType } from '../agentx/pdu.js';
import type { Handle } from '../objects/handles.js';
import type { Log } from '../objects/log.js';
import { formatOid, type Oid } from '../smi/oid.js';
import { ValueType } from '../smi/varbind.js';
import type { Claim } from './claims.js';
import type { Link } from './link.js';

/** Values of one Integer32 index that the master gives to no other subagent. */
export interface IndexReservation extends Handle {
  add(value: number): void;
  delete(value: number): void;
  /** The values that the master has refused, usually because another subagent has them. */
  readonly taken: ReadonlySet<number>;
}

const BATCH = 500;
const RETRY_MS = 2000;

/** Brings the master's allocations (RFC 2741 7.1.2) into line with the values that are wanted. */
export class IndexClaim implements Claim {
  readonly taken = new Set<number>();
  readonly #name: Oid;
  readonly #context: string;
  readonly #log: Log;
  readonly #wanted = new Set<number>();
  /** Values of which the master may have to be told. */
  readonly #unsettled = new Set<number>();
  #held = new Set<number>();
  #link: Link | undefined;
  #work = Promise.resolve();
  #retry: NodeJS.Timeout | undefined;

  constructor(name: Oid, context: string, log: Log) {
    this.#name = name;
    this.#context = context;
    this.#log = log;
  }

  want(value: number, isWanted: boolean): void {
    if (!Number.isInteger(value) || value < 0 || value >= 2 ** 31) {
      throw new RangeError(`an index of ${formatOid(this.#name)} cannot be ${value}; give 0 to 2147483647`);
    }
    this.#wanted[isWanted ? 'add' : 'delete'](value);
    if (!isWanted) this.taken.delete(value);
    // A new session starts from the wanted values.
    if (!this.#link || this.#link.isLost) return;
    if (this.#unsettled.size === 0) void this.#settle([value]);
    else this.#unsettled.add(value);
  }

  acquire(link: Link): Promise<void> {
    this.#link = link;
    this.#held = new Set();
    return this.#settle(this.#wanted);
  }

  release(): Promise<void> {
    this.#wanted.clear();
    this.taken.clear();
    return this.#settle(this.#held);
  }

  #settle(values: Iterable<number>): Promise<void> {
    for (const value of values) this.#unsettled.add(value);
    // A request fails only with its link, and the next one starts afresh.
    this.#work = this.#work.then(() => this.#tellMaster()).catch(() => {});
    return this.#work;
  }

  async #tellMaster(): Promise<void> {
    const [link, held, values] = [this.#link, this.#held, [...this.#unsettled]];
    this.#unsettled.clear();
    if (!link) return;
    const refusedBefore = new Set(this.taken);
    let error = 0;
    for (let at = 0; at < values.length; at += BATCH) {
      const batch = values.slice(at, at + BATCH);
      const spare = batch.filter((value) => !this.#wanted.has(value) && held.delete(value));
      if (spare.length > 0) await this.#ask(link, PduType.IndexDeallocate, spare);
      const missing = batch.filter((value) => this.#wanted.has(value) && !held.has(value));
      if (missing.length > 0) error = (await this.#allocate(link, held, missing)) || error;
    }
    const refused = [...this.taken].filter((value) => !refusedBefore.has(value));
    if (refused.length > 0) {
      const which = `${refused.slice(0, 5).join(', ')}${refused.length > 5 ? ' and more' : ''}`;
      this.#log.warn(`cannot reserve ${which} of ${formatOid(this.#name)}: ${errorName(error)}; trying again`);
    }
    clearTimeout(this.#retry);
    if (this.taken.size === 0) return;
    this.#retry = setTimeout(() => this.#settle(this.taken), Math.max(RETRY_MS, 20 * this.taken.size)).unref();
  }

  /** A request is all or nothing, and not every master says which value failed, so a refused one is halved. */
  async #allocate(link: Link, held: Set<number>, values: readonly number[]): Promise<number> {
    const { error } = await this.#ask(link, PduType.IndexAllocate, values);
    if (error !== 0 && values.length > 1) {
      const first = await this.#allocate(link, held, values.slice(0, values.length >> 1));
      return (await this.#allocate(link, held, values.slice(values.length >> 1))) || first;
    }
    for (const value of values) {
      if (error === 0) held.add(value);
      this.taken[error !== 0 && this.#wanted.has(value) ? 'add' : 'delete'](value);
    }
    return error;
  }

  #ask(link: Link, type: typeof PduType.IndexAllocate | typeof PduType.IndexDeallocate, values: readonly number[]) {
    const varbinds = values.map((value) => ({ name: this.#name, type: ValueType.Integer, value }));
    return link.ask({ type, context: this.#context, choice: 'specific', varbinds });
  }
}
