import { ValueType } from '../../sdk/smi/varbind.js';

// Tests write a varbind as [name, type, value], such as ['1.3.6.1.2.1.1.5.0', 'OctetString', 'rack4'].
// OIDs are dotted, bytes are a string with one character for each, and a type without a value has no third element.

/** The enterprise number for documentation (RFC 5612). */
export const BASE = '1.3.6.1.4.1.32473';

export const oid = (text) => (text === '' ? [] : text.split('.').map(Number));
export const nameIn = (table, code) => Object.keys(table).find((name) => table[name] === code) ?? code;
export const integer = (name, value = 1) => [name, 'Integer', value];

export function toWire([name, type, value = null]) {
  const parse = type === 'ObjectIdentifier' ? oid : (text) => Buffer.from(text, 'latin1');
  return { name: oid(name), type: ValueType[type], value: typeof value === 'string' ? parse(value) : value };
}

export function fromWire({ name, type, value }) {
  const head = [name.join('.'), nameIn(ValueType, type)];
  if (value === null) return head;
  if (value instanceof Uint8Array) return [...head, Buffer.from(value).toString('latin1')];
  return [...head, Array.isArray(value) ? value.join('.') : value];
}

/** `count` integers under a column, each with its row number as index and value. */
export function column(prefix, count) {
  return Array.from({ length: count }, (_, i) => integer(`${prefix}.${i + 1}`, i + 1));
}
