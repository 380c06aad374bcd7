import { compileSyntax, type Result, type TypeName, type Value } from './declared-syntax.js';
import { SnmpError } from './error-status.js';
import { formatOid, type Oid } from './oid.js';
import type { Syntax } from './syntax.js';
import { ValueType, type Varbind } from './varbind.js';

type Plain = Exclude<TypeName, 'Bits'>;

/** A value that says its own type, for where no declaration does: `{ type: 'Gauge32', value: 7 }`. */
export type TypedValue = { [Type in Plain]: { readonly type: Type; readonly value: Result<Type> } }[Plain];
export type Instance = TypedValue & { readonly oid: string };

const BASE_TYPES = {
  [ValueType.Integer]: 'Integer32',
  [ValueType.OctetString]: 'OctetString',
  [ValueType.ObjectIdentifier]: 'ObjectIdentifier',
  [ValueType.IpAddress]: 'IpAddress',
  [ValueType.Counter32]: 'Counter32',
  [ValueType.Gauge32]: 'Gauge32',
  [ValueType.TimeTicks]: 'TimeTicks',
  [ValueType.Opaque]: 'Opaque',
  [ValueType.Counter64]: 'Counter64',
} as const;
type BaseType = (typeof BASE_TYPES)[keyof typeof BASE_TYPES];

/** An instance as it comes off the wire, which carries only the base types. */
export type ReceivedInstance = {
  [Type in BaseType]: { readonly oid: string; readonly type: Type; readonly value: Value<Type> };
}[BaseType];

export class ValueCodec {
  readonly #masterStartedAt: () => number;
  readonly #syntaxes = new Map<TypeName, Syntax>();

  constructor(masterStartedAt: () => number) {
    this.#masterStartedAt = masterStartedAt;
  }

  encode(name: Oid, { type, value }: TypedValue): Varbind {
    const syntax = this.#syntax(type);
    return { name, type: syntax.type, value: syntax.encode(value) };
  }

  decode(varbind: Varbind): ReceivedInstance {
    const type = (BASE_TYPES as Partial<Record<ValueType, BaseType>>)[varbind.type];
    if (!type) throw new SnmpError('wrongType');
    return { oid: formatOid(varbind.name), type, value: this.#syntax(type).decode(varbind.value) } as ReceivedInstance;
  }

  #syntax(type: TypeName): Syntax {
    const syntax = this.#syntaxes.get(type) ?? compileSyntax({ type }, this.#masterStartedAt);
    this.#syntaxes.set(type, syntax);
    return syntax;
  }
}
