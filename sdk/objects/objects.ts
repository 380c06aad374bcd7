import { compileSyntax, type SyntaxDeclaration, type TypeName, type Value } from '../smi/declared-syntax.js';
import { ValueCodec } from '../smi/typed-value.js';
import { declaring, place, type RegisteredPlacement, type RegistrationOptions } from './declaration.js';
import type { Handle, ScalarHandle, SetHook, TableHandle } from './handles.js';
import type { Log } from './log.js';
import type { ManagedObject } from './managed-object.js';
import { bindScalar, bindTable, nameOf } from './mib-binding.js';
import type {
  Chosen,
  ColumnChoice,
  ColumnName,
  IfDefinition,
  IfOid,
  IndexOf,
  MibRow,
  MibScalar,
  MibTable,
  OidArgument,
  ScalarBinding,
  ScalarReading,
  ScalarValue,
  TableBinding,
  WritableName,
} from './mib-declaration.js';
import { ObjectTree } from './object-tree.js';
import { Responder } from './responder.js';
import { type Reading, Scalar, type ScalarCallbacks, type ScalarDeclaration } from './scalar.js';
import type { SetCheck } from './set-transaction.js';
import { Subtree, type SubtreeDeclaration } from './subtree.js';
import { type AnyColumns, type AnyTable, augmentingTable, loadedTable, type TableTools } from './table-assembly.js';
import type { ColumnDeclarations, IndexDeclaration, Row, Spelling, TableDeclaration } from './table-declaration.js';

/** The part of an agent that declares objects. */
export interface ObjectDeclarer {
  /**
   * Declares a scalar. `oid` is the object's; it is served at `.0`.
   *
   * @example
   * agent.scalar('1.3.6.1.4.1.32473.1.1', { type: 'Gauge32', get: () => pool.size });
   */
  scalar<
    Type extends TypeName,
    Label extends string = never,
    const Read extends Reading<Type, Label> = Reading<Type, Label>,
    Kind = unknown,
  >(
    oid: OidArgument<Kind>,
    declaration: ScalarDeclaration<Type, Label, Read>,
    ...none: IfOid<Kind>
  ): ScalarHandle<Value<Type, Label>>;
  /**
   * Serves a scalar of a module that `agentxd mib types` wrote. Without `set` it is read-only.
   *
   * @example
   * agent.scalar(mib.upsIdentModel, { get: () => ups.model });
   */
  scalar<S extends MibScalar | string, const Read extends ScalarReading<S> = ScalarReading<S>>(
    scalar: S,
    binding: ScalarBinding<S, Read>,
    ...none: IfDefinition<S>
  ): ScalarHandle<ScalarValue<S>>;

  /**
   * Declares a table. `oid` is the table's; its cells are at `.1.COLUMN.INDEX`.
   *
   * @example
   * agent.table('1.3.6.1.4.1.32473.1.2', {
   *   index: [{ name: 'queue', type: 'DisplayString' }],
   *   columns: { depth: { id: 2, type: 'Gauge32' } },
   *   rows: () => broker.queues(),
   * });
   */
  table<
    const I extends readonly IndexDeclaration[],
    const C extends ColumnDeclarations,
    const R extends Row<I, C> = Row<I, C>,
    Kind = unknown,
  >(
    oid: OidArgument<Kind>,
    declaration: TableDeclaration<I, C, R> & NoInfer<Spelling<R, I, C>>,
    ...none: IfOid<Kind>
  ): TableHandle<I, R>;
  /**
   * Serves a table of a module that `agentxd mib types` wrote. The fields of a row have the MIB's names.
   *
   * @example
   * agent.table(mib.ifTable, { rows: () => [{ ifIndex: 1, ifDescr: 'lo', ifOperStatus: 'up' }] });
   */
  table<
    T extends MibTable | string,
    Served extends ColumnName<T> = ColumnName<T>,
    Writable extends WritableName<T> = WritableName<T>,
    Optional extends WritableName<T> = never,
    const R extends MibRow<T, Chosen<T, Served, Writable, Optional>> = MibRow<T, Chosen<T, Served, Writable, Optional>>,
  >(
    table: T,
    binding: ColumnChoice<Served, Writable, Optional> &
      TableBinding<T, Chosen<T, Served, Writable, Optional>, R> &
      NoInfer<Spelling<R, IndexOf<T>, Chosen<T, Served, Writable, Optional>>>,
    ...none: IfDefinition<T>
  ): TableHandle<IndexOf<T>, R>;

  /**
   * Hands a whole subtree to `get` and `next` callbacks.
   *
   * @example
   * agent.subtree('1.3.6.1.4.1.32473.1.3', { get: (oid) => device.get(oid), next: (oid) => device.next(oid) });
   */
  subtree(oid: string, declaration: SubtreeDeclaration): Handle;

  /**
   * Sees all varbinds of each set at once, before any is committed. Throw an SnmpError to refuse the set.
   *
   * @example
   * agent.testSet((set) => {
   *   if ((set.value(low) ?? limits.low) > (set.value(high) ?? limits.high)) throw new SnmpError('inconsistentValue');
   * });
   */
  testSet(hook: SetHook): Handle;
}

/** Whoever makes the objects known: a session, or the master for its own MIBs. */
export interface ObjectHost {
  readonly log: Log;
  readonly defaults: RegistrationOptions;
  /** When the master's sysUpTime was 0, in milliseconds since 1970. */
  masterStartedAt(): number;
  /** Returns the function that takes the registration back. */
  register(placement: RegisteredPlacement): () => void;
}

/** Builds objects from their declarations, and keeps them where the responder finds them. */
export class Objects implements ObjectDeclarer {
  readonly responder: Responder;
  readonly values: ValueCodec;
  readonly tools: TableTools;
  readonly #host: ObjectHost;
  readonly tree = new ObjectTree();
  readonly #live = new Map<Handle, ManagedObject>();
  #ended = false;

  constructor(host: ObjectHost) {
    const masterStartedAt = () => host.masterStartedAt();
    this.#host = host;
    this.responder = new Responder(this.tree, host.log);
    this.values = new ValueCodec(masterStartedAt);
    this.tools = { log: host.log, compile: (declaration) => compileSyntax(declaration, masterStartedAt) };
  }

  scalar(target: unknown, given: object) {
    return declaring(`scalar ${nameOf(target)}`, () => {
      const [oid, declaration] = bindScalar(target, given);
      const placement = place(oid, declaration, this.#host.defaults);
      return this.#serve(
        new Scalar(placement, this.tools.compile(declaration as SyntaxDeclaration), declaration as ScalarCallbacks),
        placement,
      );
    });
  }

  table(target: unknown, given: object) {
    return declaring(`table ${nameOf(target)}`, () => {
      const [oid, declaration] = bindTable(target, given);
      const placement = place(oid, declaration, this.#host.defaults);
      const base = loadedTable(placement, declaration as AnyTable, this.tools);
      const augments = new Set<Handle>();
      const handle = this.#serve(base.table, placement, () => {
        for (const augment of augments) augment.dispose();
        base.source.dispose?.();
      });
      if (!this.#ended) base.source.start?.();
      const augment = (otherOid: string, other: object) =>
        declaring(`table ${otherOid}`, () => {
          if (!this.#live.has(handle) && !this.#ended) throw new Error(`${placement.label} has been disposed`);
          const otherPlacement = place(otherOid, other, placement);
          const table = augmentingTable(otherPlacement, base, other as AnyColumns, this.tools);
          const served: Handle = this.#serve(table, otherPlacement, () => augments.delete(served));
          augments.add(served);
          return served;
        });
      return { ...handle, invalidate: () => base.source.invalidate(), augment };
    });
  }

  subtree(oid: string, declaration: SubtreeDeclaration): Handle {
    return declaring(`subtree ${oid}`, () => {
      const placement = place(oid, declaration, this.#host.defaults);
      return this.#serve(new Subtree(placement, declaration, this.values), placement);
    });
  }

  testSet(hook: SetHook): Handle {
    if (typeof hook !== 'function') throw new TypeError('testSet needs a function');
    const check: SetCheck = async (assignments, call) => {
      const value = <T>(scalar: ScalarHandle<T>) =>
        assignments.findLast(({ object }) => object === this.#live.get(scalar))?.accepted.value as T | undefined;
      await hook({ varbinds: assignments.map(({ accepted }) => accepted), value }, call);
    };
    this.responder.setChecks.add(check);
    return { dispose: () => void this.responder.setChecks.delete(check) };
  }

  /** Answers for an object without registering it. */
  add(object: ManagedObject, onDispose?: () => void): Handle {
    this.tree.add(object);
    const handle = {
      dispose: () => {
        if (!this.#live.delete(handle)) return;
        this.tree.remove(object);
        object.dispose?.();
        onDispose?.();
      },
    };
    this.#live.set(handle, object);
    return handle;
  }

  /** For good: what is declared afterwards starts no work in the background. */
  disposeAll(): void {
    this.#ended = true;
    for (const handle of [...this.#live.keys()].reverse()) handle.dispose();
  }

  #serve(object: ManagedObject, placement: RegisteredPlacement, onDispose?: () => void): Handle {
    const handle = this.add(object, () => {
      unregister();
      onDispose?.();
    });
    const unregister = this.#host.register(placement);
    return handle;
  }
}
