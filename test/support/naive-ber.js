import { ValueType } from '../../sdk/smi/varbind.js';

// A slow and plain BER codec that shares no code with the master's, so that each checks the other.

export function field(tag, ...parts) {
  const contents = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const digits = digitsOf(BigInt(contents.length), 256n);
  const length = contents.length < 128 ? digits : [0x80 + digits.length, ...digits];
  return Buffer.concat([Buffer.from([tag, ...length]), contents]);
}

export function integerField(number, tag = ValueType.Integer) {
  const value = BigInt(number);
  let size = 1;
  while (BigInt.asIntN(8 * size, value) !== value) size++;
  return field(
    tag,
    Buffer.from(
      BigInt.asUintN(8 * size, value)
        .toString(16)
        .padStart(2 * size, '0'),
      'hex',
    ),
  );
}

function oidField([first, second = 0, ...rest]) {
  const groups = [40 * first + second, ...rest].map((subid) => digitsOf(BigInt(subid), 128n));
  const continued = (digits) => digits.map((digit, i) => (i < digits.length - 1 ? digit + 128 : digit));
  return field(ValueType.ObjectIdentifier, groups.flatMap(continued));
}

function digitsOf(value, base) {
  return [...(value < base ? [] : digitsOf(value / base, base)), Number(value % base)];
}

export function varbindField({ name, type, value }) {
  if (value === null) return field(0x30, oidField(name), field(type));
  if (type === ValueType.ObjectIdentifier) return field(0x30, oidField(name), oidField(value));
  return field(0x30, oidField(name), typeof value === 'object' ? field(type, value) : integerField(value, type));
}

export function pduField({ type, requestId, error = 0, index = 0, varbinds }) {
  const numbers = [requestId, error, index].map((number) => integerField(number));
  return field(type, ...numbers, field(0x30, ...varbinds.map(varbindField)));
}

export function communityMessage(version, community, pdu) {
  return field(0x30, integerField(version), field(ValueType.OctetString, community), pduField(pdu));
}

/** The fields that lie side by side in `bytes`. */
export function fieldsIn(bytes) {
  const fields = [];
  for (let at = 0; at < bytes.length; ) {
    const digits = bytes[at + 1] < 128 ? 0 : bytes[at + 1] - 128;
    const start = at + 2 + digits;
    const end = start + (digits === 0 ? bytes[at + 1] : bytes.readUIntBE(at + 2, digits));
    if (end > bytes.length) throw new Error('a field is cut short');
    fields.push({ tag: bytes[at], contents: bytes.subarray(start, end) });
    at = end;
  }
  return fields;
}

export function fieldValue({ tag, contents }) {
  if (tag === ValueType.Null || tag >= ValueType.NoSuchObject) return null;
  if ([ValueType.OctetString, ValueType.IpAddress, ValueType.Opaque].includes(tag)) return contents;
  if (tag === ValueType.ObjectIdentifier) return oidIn(contents);
  const value = BigInt.asIntN(8 * contents.length, BigInt(`0x${contents.toString('hex')}`));
  return tag === ValueType.Counter64 ? value : Number(value);
}

function oidIn(contents) {
  const subids = [0];
  for (const byte of contents) {
    subids.push(subids.pop() * 128 + (byte % 128));
    if (byte < 128) subids.push(0);
  }
  const first = Math.min(Math.floor(subids[0] / 40), 2);
  return [first, subids[0] - 40 * first, ...subids.slice(1, -1)];
}

export function pduIn({ tag, contents }) {
  const fields = fieldsIn(contents);
  const [requestId, error, index] = fields.slice(0, 3).map(fieldValue);
  const varbinds = fieldsIn(fields[3].contents).map((pair) => {
    const [name, value] = fieldsIn(pair.contents);
    return { name: fieldValue(name), type: value.tag, value: fieldValue(value) };
  });
  return { type: tag, requestId, error, index, varbinds };
}
