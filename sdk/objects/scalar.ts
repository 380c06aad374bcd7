import type { SearchRange } from '../agentx/pdu.js';
import { type Result, SYNTAX_KEYS, type SyntaxDeclaration, type TypeName, type Value } from '../smi/declared-syntax.js';
import { SnmpError } from '../smi/error-status.js';
import { compareOids, formatOid, type Oid } from '../smi/oid.js';
import { decodeVarbind, keptValue, type Syntax } from '../smi/syntax.js';
import { ValueType, type Varbind, valueless } from '../smi/varbind.js';
import { type Awaitable, after, type Call, isThenable, type Maybe } from './call.js';
import { checkKeys, OBJECT_KEYS, type ObjectOptions } from './declaration.js';
import type { Assignment, Change, Harvest, ManagedObject, Placement, SetVarbind } from './managed-object.js';
import { isAfterStart, isBeforeEnd } from './managed-object.js';

export type Reading<Type extends TypeName, Label> = Result<Type, Label> | undefined | null;

/** `Read` is inferred on its own, or the label that an async `get` returns would be widened to a string. */
export interface ScalarDeclaration<Type extends TypeName, Label extends string, Read>
  extends SyntaxDeclaration<Type, Label>,
    ObjectOptions {
  /** The value; undefined or null while there is none. */
  get: (call: Call) => Awaitable<Read>;
  /** Makes the object writable. This is the commit phase: if it throws, it must have changed nothing. */
  set?: (value: NoInfer<Value<Type, Label>>, call: Call) => unknown;
  /** Runs before anything is committed. Throw an SnmpError to refuse the value. */
  test?: (value: NoInfer<Value<Type, Label>>, call: Call) => unknown;
  /** Takes back `set` when another part of the request fails. Default: `set(previous)`. */
  undo?: (previous: NoInfer<Value<Type, Label>>, call: Call) => unknown;
  /** Runs last, whatever the outcome, if `test` passed. */
  cleanup?: (value: NoInfer<Value<Type, Label>>, call: Call) => unknown;
}

type Callback = (value: unknown, call: Call) => unknown;

/** A declaration with its value types erased; the syntax checks them at run time. */
export interface ScalarCallbacks extends Partial<Record<'set' | 'test' | 'undo' | 'cleanup', Callback>> {
  get(call: Call): unknown;
}

export class Scalar implements ManagedObject {
  readonly placement: Placement;
  readonly #name: Oid;
  readonly #syntax: Syntax;
  readonly #callbacks: ScalarCallbacks;

  constructor(placement: Placement, syntax: Syntax, callbacks: ScalarCallbacks) {
    checkKeys(callbacks, [...SYNTAX_KEYS, ...OBJECT_KEYS], ['get', 'set', 'test', 'undo', 'cleanup']);
    if (!callbacks.get) throw new TypeError('"get" is missing');
    if (!callbacks.set && (callbacks.test || callbacks.undo || callbacks.cleanup))
      throw new TypeError('"set" is missing');
    this.placement = placement;
    this.#name = [...placement.oid, 0];
    this.#syntax = syntax;
    this.#callbacks = callbacks;
  }

  get(name: Oid, call: Call): Maybe<Varbind> {
    if (compareOids(name, this.#name) !== 0) return valueless(name, ValueType.NoSuchInstance);
    const value = this.#callbacks.get(call);
    return isThenable(value) ? Promise.resolve(value).then((late) => this.#varbind(late)) : this.#varbind(value);
  }

  next(range: SearchRange, harvest: Harvest, call: Call): Maybe<void> {
    if (!isAfterStart(this.#name, range) || !isBeforeEnd(this.#name, range)) return;
    return after(this.get(this.#name, call), (varbind) => {
      if (varbind.type !== ValueType.NoSuchInstance) harvest.add(varbind);
    });
  }

  syntaxOf(): Syntax {
    return this.#syntax;
  }

  accept(varbind: Varbind): SetVarbind {
    if (!this.#callbacks.set) throw new SnmpError('notWritable');
    const value = decodeVarbind(this.#syntax, varbind);
    if (compareOids(varbind.name, this.#name) !== 0) throw new SnmpError('noCreation');
    return { oid: formatOid(varbind.name), value };
  }

  plan(assignments: readonly Assignment[]): Change[] {
    return assignments.map((assignment) => this.#change(assignment));
  }

  #change(assignment: Assignment): Change {
    const callbacks = this.#callbacks;
    const syntax = this.#syntax;
    let { value } = assignment.accepted;
    let previous: unknown;
    return {
      assignments: [assignment],
      test: (call) =>
        after(callbacks.get(call), (current) => {
          previous = keptValue(syntax, current);
          if (syntax.transition) value = syntax.transition(previous, value);
          return callbacks.test?.(value, call);
        }),
      commit: (call) => callbacks.set?.(value, call),
      undo: (call) => (callbacks.undo ? callbacks.undo(previous, call) : callbacks.set?.(previous, call)),
      cleanup: (call) => callbacks.cleanup?.(value, call),
    };
  }

  #varbind(value: unknown): Varbind {
    if (value === undefined || value === null) return valueless(this.#name, ValueType.NoSuchInstance);
    return { name: this.#name, type: this.#syntax.type, value: this.#syntax.encode(value) };
  }
}
