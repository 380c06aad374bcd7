import { parseOid } from '../smi/oid.js';
import type { Fields } from '../smi/table-index.js';
import type { Varbind } from '../smi/varbind.js';
import { addressPairs, checkAddresses } from './address-pairs.js';
import { checkKeys, declaring, OBJECT_KEYS } from './declaration.js';
import type { ColumnChoice, MibNotification, MibScalar, MibTable } from './mib-declaration.js';
import type { ColumnDeclaration } from './table-declaration.js';
import { compileIndex, ENTRY_ID, type SyntaxCompiler } from './table-layout.js';
import { type RowCallbacks, WRITER_KEYS } from './table-writer.js';

// Turns a definition from a generated module, and the callbacks for it, into an ordinary declaration.

type Definition = MibScalar | MibTable | MibNotification;

/** Anything else is taken for an OID, and is checked as one. */
export function isDefinition(target: unknown): target is Definition {
  return typeof target === 'object' && target !== null && 'kind' in target;
}

/** What messages call it. */
export function nameOf(target: unknown): string {
  return isDefinition(target) ? target.name : String(target);
}

function ofKind<Kind extends Definition['kind']>(definition: Definition, kind: Kind) {
  if (definition.kind !== kind) throw new TypeError(`it is a ${definition.kind} in its MIB, not a ${kind}`);
  return definition as Extract<Definition, { kind: Kind }>;
}

/** The callbacks keep their object as `this`, and may be inherited. */
function declarationOf(callbacks: object, fromMib: object): object {
  const methods = ['get', 'rows', 'cursor', ...WRITER_KEYS].flatMap((key) => {
    const callback = (callbacks as Fields)[key];
    return typeof callback === 'function' ? [[key, callback.bind(callbacks)]] : [];
  });
  return { ...fromMib, ...callbacks, ...Object.fromEntries(methods) };
}

export function bindScalar(target: unknown, callbacks: object): [oid: string, declaration: object] {
  if (!isDefinition(target)) return [target as string, callbacks];
  const { kind: _kind, default: _default, oid, writable, ...fromMib } = ofKind(target, 'scalar');
  checkKeys(callbacks, OBJECT_KEYS, ['get', 'set', 'test', 'undo', 'cleanup']);
  if (!writable && (callbacks as RowCallbacks).set) throw new TypeError('it is read-only in its MIB; remove "set"');
  return [oid, declarationOf(callbacks, fromMib)];
}

export function bindTable(target: unknown, callbacks: object): [oid: string, declaration: object] {
  if (!isDefinition(target)) return [target as string, callbacks];
  const table = ofKind(target, 'table');
  if (typeof callbacks !== 'object' || callbacks === null) throw new TypeError('the declaration must be an object');
  if ('index' in callbacks) throw new TypeError('its index comes from its MIB; remove "index"');
  const { name, oid, index, entry } = table;
  const { writable: _writable, optional: _optional, ...rest } = declarationOf(callbacks, { name, index }) as Fields;
  return [oid, { ...rest, ...addressTest(table, rest), columns: chosenColumns(table, callbacks), [ENTRY_ID]: entry }];
}

/** Puts the check of the table's addresses before the author's `test`. */
function addressTest(table: MibTable, { set, create, test }: RowCallbacks): RowCallbacks {
  const pairs = addressPairs(table);
  // A `test` that is no function stays, to be refused like any other.
  if (pairs.length === 0 || !(set || create) || (test !== undefined && typeof test !== 'function')) return {};
  return {
    test(change, call) {
      checkAddresses(pairs, change);
      return test?.(change, call);
    },
  };
}

function chosenColumns({ columns }: MibTable, binding: ColumnChoice & RowCallbacks) {
  const all = Object.keys(columns);
  const settable = all.filter((name) => columns[name]?.writable);
  const { set, create, destroy } = binding;
  if (set && settable.length === 0) throw new TypeError('it is read-only in its MIB; remove "set"');
  const served = namesIn(binding, 'columns', all) ?? all;
  const status = all.find((name) => columns[name]?.type === 'RowStatus');
  if (create || destroy) {
    if (!status) throw new TypeError('it has no RowStatus column in its MIB; remove "create" and "destroy"');
    if (!served.includes(status)) throw new TypeError(`"create" and "destroy" need "${status}" in "columns"`);
  }
  const writable = namesIn(binding, 'writable', settable) ?? settable;
  const optional = namesIn(binding, 'optional', settable) ?? [];
  // With `create` alone, a column is given once, when its row is made.
  const access = set ? true : create ? 'whileInactive' : false;
  return Object.fromEntries(
    served.map((name) => {
      const column = columns[name] as ColumnDeclaration;
      return [
        name,
        {
          ...column,
          name,
          writable: name === status ? Boolean(set ?? create ?? destroy) : writable.includes(name) && access,
          optional: column.optional || optional.includes(name),
        },
      ];
    }),
  );
}

function namesIn(choice: ColumnChoice, key: keyof ColumnChoice, allowed: readonly string[]) {
  const names = choice[key];
  if (names === undefined) return undefined;
  if (!Array.isArray(names)) throw new TypeError(`"${key}" must be an array of column names`);
  const stray = names.findIndex((name) => !allowed.includes(name));
  if (stray < 0) return names;
  throw new TypeError(`"${key}" cannot have "${names[stray]}"; its MIB allows ${allowed.join(', ') || 'no column'}`);
}

/** A notification's objects, in the order of its MIB (RFC 3416 4.2.6). */
export function notifiedVarbinds(definition: Definition, values: Fields, compile: SyntaxCompiler): Varbind[] {
  const { objects } = ofKind(definition, 'notification');
  const names = new Set(objects.flatMap((object) => [...(object.index ?? []), object]).map(({ name }) => name));
  const missing = [...names].find((name) => values?.[name] === undefined);
  if (missing !== undefined) throw new TypeError(`"${missing}" is missing; it needs ${[...names].join(', ')}`);
  return objects.map((object) =>
    declaring(object.name, () => {
      const syntax = compile(object);
      const instance = object.index ? compileIndex(object.index, compile).encode(values) : [0];
      return {
        name: [...parseOid(object.oid), ...instance],
        type: syntax.type,
        value: syntax.encode(values[object.name]),
      };
    }),
  );
}
