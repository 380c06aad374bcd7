import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { ValueType } from '../../../sdk/smi/varbind.js';
import { field, fieldsIn, integerField } from '../../support/naive-ber.js';
import { EDGES, mutateBytes, SIZES } from './bytes.js';
import { someOid, someVarbind } from './varbinds.js';

const TAGS = [0, 0x1f, 0x24, 0x30, 0x45, 0xa9, ...Object.values(ValueType), ...Object.values(SnmpType)];
export const COMMANDS = [SnmpType.Get, SnmpType.GetNext, SnmpType.GetBulk, SnmpType.Set];

/** A well-formed PDU of any type that has the usual layout. */
export function somePdu(random) {
  const type = random.pick(random.chance(0.85) ? COMMANDS : [0xa2, 0xa6, 0xa7, 0xa8]);
  const hasValues = type === SnmpType.Set || random.chance(0.2);
  const varbinds = random.list(0, 5, () =>
    hasValues ? someVarbind(random) : { name: someOid(random), type: ValueType.Null, value: null },
  );
  const [error, index] = type === SnmpType.GetBulk ? [random.below(3), random.below(20)] : [0, 0];
  return { type, requestId: random.below(2 ** 31), error, index, varbinds };
}

/** Changes fields and keeps the lengths around them right, so that the parser gets as far as the change. Some stay whole. */
export function mutateBer(random, bytes) {
  if (random.chance(0.15)) return bytes;
  const changed = random.repeatedly(bytes, (each) => mutateOneOf(random, fieldsOrNone(each)) ?? each);
  return random.chance(0.1) ? mutateBytes(random, changed) : changed;
}

function fieldsOrNone(bytes) {
  try {
    return fieldsIn(bytes);
  } catch {
    return [];
  }
}

/** USM's parameters are a sequence inside a string. */
const childrenOf = ({ tag, contents }) => (tag & 0x20 || contents[0] === 0x30 ? fieldsOrNone(contents) : []);
const sizeOf = (node) => childrenOf(node).reduce((sum, child) => sum + sizeOf(child), 1);

/** Every field, at whatever depth, is as likely as any other. */
function mutateOneOf(random, nodes) {
  if (nodes.length === 0) return undefined;
  const at = random.pick(nodes.flatMap((node, i) => Array(sizeOf(node)).fill(i)));
  const node = nodes[at];
  const isItself = random.below(sizeOf(node)) === 0;
  const changed = isItself ? mutateField(random, node) : field(node.tag, mutateOneOf(random, childrenOf(node)));
  return Buffer.concat(nodes.map(({ tag, contents }, i) => (i === at ? changed : field(tag, contents))));
}

function mutateField(random, { tag, contents }) {
  const whole = field(tag, contents);
  const withLength = (length) => {
    const header = Buffer.of(tag, 0x84, 0, 0, 0, 0);
    header.writeUInt32BE(length >>> 0, 2);
    return Buffer.concat([header, contents]);
  };
  const edge = () => (BigInt(random.pick(EDGES)) << random.pick([0n, 0n, 0n, 32n])) * random.pick([1n, 1n, -1n]);
  const repeated = (bytes, most) => Buffer.concat(Array(whole.length > 300 ? 2 : random.between(2, most)).fill(bytes));
  return random.either(
    () => field(random.pick(TAGS), contents),
    () => field(tag, mutateBytes(random, contents)),
    () => field(tag, mutateBytes(random, contents)),
    () => field(tag, random.bytes(random.pick(SIZES))),
    () => field(tag, [random.pick([0, 0x80, 0xff])], contents),
    () => field(tag, repeated(contents, 20)),
    () => integerField(edge(), tag),
    () => integerField(edge(), tag),
    () => withLength(contents.length),
    () => withLength(random.pick([contents.length - 1, contents.length + 1, random.pick(EDGES)])),
    () => Buffer.concat([Buffer.of(tag, 0x80), contents, Buffer.of(0, 0)]),
    () => field(0x30, whole),
    () => repeated(whole, 150),
    () => Buffer.alloc(0),
  );
}
