import type { SearchRange } from '../agentx/pdu.js';
import { SnmpError } from '../smi/error-status.js';
import { compareOids, formatOid, isWithin, type Oid, parseOid } from '../smi/oid.js';
import type { Instance, ReceivedInstance, TypedValue, ValueCodec } from '../smi/typed-value.js';
import { ValueType, type Varbind, valueless } from '../smi/varbind.js';
import { type Awaitable, after, type Call, type Maybe, type RunningCall } from './call.js';
import { checkKeys, OBJECT_KEYS, type ObjectOptions } from './declaration.js';
import type { Assignment, Change, Harvest, ManagedObject, Placement, SetVarbind } from './managed-object.js';
import { isBeforeEnd } from './managed-object.js';

/** For data that is not shaped like scalars and tables. OIDs are whole, and dotted. */
export interface SubtreeDeclaration extends ObjectOptions {
  get: (oid: string, call: Call) => Awaitable<TypedValue | undefined | null>;
  /** The first instance after `oid`; nothing at the end of the subtree. */
  next: (oid: string, call: Call) => Awaitable<Instance | undefined | null>;
  /** Makes the subtree writable. If it throws, it must have changed nothing. */
  set?: (instance: ReceivedInstance, call: Call) => unknown;
  /** For a backend that cannot be asked first: an SnmpError from `set` keeps its status, and is no commitFailed. */
  setMayRefuse?: boolean;
  test?: (instance: ReceivedInstance, call: Call) => unknown;
  /** `previous` is what `get` gave before the set. Default: `set(previous)`. */
  undo?: (instance: ReceivedInstance, previous: ReceivedInstance | undefined, call: Call) => unknown;
  cleanup?: (instance: ReceivedInstance, call: Call) => unknown;
}

export class Subtree implements ManagedObject {
  readonly placement: Placement;
  readonly #callbacks: SubtreeDeclaration;
  readonly #values: ValueCodec;

  constructor(placement: Placement, callbacks: SubtreeDeclaration, values: ValueCodec) {
    checkKeys(callbacks, [...OBJECT_KEYS, 'setMayRefuse'], ['get', 'next', 'set', 'test', 'undo', 'cleanup']);
    if (!callbacks.get || !callbacks.next) throw new TypeError('"get" and "next" are both needed');
    if (!callbacks.set && (callbacks.test || callbacks.undo || callbacks.cleanup))
      throw new TypeError('"set" is missing');
    this.placement = placement;
    this.#callbacks = callbacks;
    this.#values = values;
  }

  get(name: Oid, call: Call): Maybe<Varbind> {
    return after(this.#callbacks.get(formatOid(name), call), (typed) =>
      typed ? this.#values.encode(name, typed) : valueless(name, ValueType.NoSuchInstance),
    );
  }

  next(range: SearchRange, harvest: Harvest, call: RunningCall): Maybe<void> {
    const inside = isWithin(range.start, this.placement.oid);
    if (inside && !range.include) return this.#follow(range.start, range, harvest, call);
    const start = inside ? range.start : this.placement.oid;
    return after(this.get(start, call), (varbind) => {
      if (varbind.type !== ValueType.NoSuchInstance && isBeforeEnd(start, range)) harvest.add(varbind);
      return this.#follow(start, range, harvest, call);
    });
  }

  accept(varbind: Varbind): SetVarbind {
    if (!this.#callbacks.set) throw new SnmpError('notWritable');
    return this.#values.decode(varbind);
  }

  plan(assignments: readonly Assignment[]): Change[] {
    const callbacks = this.#callbacks;
    return assignments.map((assignment) => {
      const instance = assignment.accepted as ReceivedInstance;
      let previous: ReceivedInstance | undefined;
      return {
        assignments: [assignment],
        mayRefuse: callbacks.setMayRefuse,
        test: async (call) => {
          const present = await this.get(assignment.varbind.name, call);
          if (present.type !== ValueType.NoSuchInstance) previous = this.#values.decode(present);
          await callbacks.test?.(instance, call);
        },
        commit: (call) => callbacks.set?.(instance, call),
        undo(call) {
          if (callbacks.undo) return callbacks.undo(instance, previous, call);
          if (!previous) throw new Error(`${instance.oid} had no value before the set, and there is no "undo"`);
          return callbacks.set?.(previous, call);
        },
        cleanup: (call) => callbacks.cleanup?.(instance, call),
      };
    });
  }

  #follow(from: Oid, range: SearchRange, harvest: Harvest, call: RunningCall): Maybe<void> {
    for (let at: Oid | undefined = from; at && harvest.wanted > 0; ) {
      const last: Oid = at;
      const step = after(this.#callbacks.next(formatOid(last), call), (found) =>
        this.#take(last, found, range, harvest),
      );
      if (step instanceof Promise) {
        return step.then((late) => (late && !call.isAborted ? this.#follow(late, range, harvest, call) : undefined));
      }
      at = step;
    }
  }

  /** Returns the instance's name, unless the search ends here. */
  #take(last: Oid, found: Instance | undefined | null, range: SearchRange, harvest: Harvest): Oid | undefined {
    if (!found) return undefined;
    if (typeof found.oid !== 'string') throw new TypeError('"next" must return { oid, type, value }');
    const name = parseOid(found.oid);
    if (compareOids(name, last) <= 0)
      throw new Error(`"next" returned ${formatOid(name)}, which does not follow ${formatOid(last)}`);
    if (!isWithin(name, this.placement.oid) || !isBeforeEnd(name, range)) return undefined;
    harvest.add(this.#values.encode(name, found));
    return name;
  }
}
