import { AgentxError, type IndexPdu, type Outcome, success } from '../../sdk/agentx/pdu.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { Limits } from '../limits.js';
import { IndexPool, indexKey, isIndexType } from './index-pool.js';

/** The longest DisplayString, and more than a name has room for. */
const MAX_VALUE_BYTES = 255;

type Request = Pick<IndexPdu, 'context' | 'choice' | 'varbinds'>;

export interface Holding {
  readonly context: string;
  readonly varbind: Varbind;
  free(): void;
}

/** Index allocation (RFC 2741 7.1.2 and 7.1.3). Each request is all or nothing. */
export class IndexAllocator<Owner> {
  /** By context and name. A pool outlives its values, because NEW_INDEX must not give them out again. */
  readonly #objects = new Map<string, Map<ValueType, IndexPool<Owner>>>();
  readonly #held = new Map<Owner, Map<string, Holding>>();
  readonly #limits: Limits;
  #count = 0;

  constructor(limits = new Limits()) {
    this.#limits = limits;
  }

  /** `mayShare` says whether the owner may have a value that this holder has. */
  allocate(owner: Owner, request: Request, mayShare: (holder: Owner) => boolean = () => false): Outcome {
    const { context, varbinds } = request;
    const granted: Varbind[] = [];
    for (const wanted of varbinds) {
      const result = this.#allocateOne(owner, request, wanted, mayShare);
      if (typeof result === 'number') {
        for (const varbind of granted) this.#free(owner, holdingKey(context, varbind));
        return { error: result, index: granted.length + 1, varbinds };
      }
      granted.push(result);
    }
    return success(granted);
  }

  deallocate(owner: Owner, { context, varbinds }: Omit<Request, 'choice'>): Outcome {
    const keys = new Set<string>();
    for (const varbind of varbinds) {
      const key = holdingKey(context, varbind);
      if (keys.has(key) || !this.#held.get(owner)?.has(key)) {
        return { error: AgentxError.indexNotAllocated, index: keys.size + 1, varbinds };
      }
      keys.add(key);
    }
    for (const key of keys) this.#free(owner, key);
    return success(varbinds);
  }

  heldBy(owner: Owner): Iterable<Holding> {
    return this.#held.get(owner)?.values() ?? [];
  }

  countOf(owner: Owner): number {
    return this.#held.get(owner)?.size ?? 0;
  }

  releaseAll(owner: Owner): void {
    for (const { free } of this.heldBy(owner)) free();
    this.#count -= this.countOf(owner);
    this.#held.delete(owner);
  }

  /** Returns the varbind that was granted, or an error. */
  #allocateOne(
    owner: Owner,
    { context, choice }: Request,
    wanted: Varbind,
    mayShare: (holder: Owner) => boolean,
  ): Varbind | number {
    const { name, type } = wanted;
    if (!isIndexType(type)) return AgentxError.indexWrongType;
    if (choice === 'specific' && wanted.value instanceof Uint8Array) {
      const { length } = wanted.value;
      if (type === ValueType.IpAddress && length !== 4) return AgentxError.indexWrongType;
      if (length > MAX_VALUE_BYTES) return AgentxError.processingError;
    }

    const object = `${name} ${context}`;
    const pools = this.#objects.get(object) ?? new Map<ValueType, IndexPool<Owner>>();
    const held = this.#held.get(owner) ?? new Map<string, Holding>();
    const limits = this.#limits;
    const hasRoom =
      limits.allows('indexesPerSession', held.size + 1) &&
      limits.allows('indexes', this.#count + 1) &&
      (pools.size > 0 || limits.allows('indexObjects', this.#objects.size + 1));
    if (!hasRoom) return AgentxError.processingError;
    if ([...pools].some(([other, pool]) => other !== type && pool.holders.size > 0)) return AgentxError.indexWrongType;

    const pool = pools.get(type) ?? new IndexPool(type);
    const value = choice === 'specific' ? wanted.value : pool[choice]();
    if (value === undefined) return AgentxError.indexNoneAvailable;
    if (pool.holders.get(indexKey(value))?.every(mayShare) === false) return AgentxError.indexAlreadyAllocated;

    const granted = { name, type, value };
    this.#objects.set(object, pools.set(type, pool));
    // A copy, since the request's bytes are a part of all that was read with it.
    const varbind = value instanceof Uint8Array ? { ...granted, value: Uint8Array.from(value) } : granted;
    const holding = { context, varbind, free: pool.hold(value, owner) };
    this.#held.set(owner, held.set(holdingKey(context, granted), holding));
    this.#count++;
    return granted;
  }

  #free(owner: Owner, key: string): void {
    const held = this.#held.get(owner);
    held?.get(key)?.free();
    if (held?.delete(key)) this.#count--;
  }
}

function holdingKey(context: string, { name, type, value }: Varbind): string {
  return `${name} ${type} ${indexKey(value)} ${context}`;
}
