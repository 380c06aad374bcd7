import { ValueType } from '../../../sdk/smi/varbind.js';
import { BASE, oid } from '../../support/varbinds.js';
import { EDGES, SIZES } from './bytes.js';

const ELSEWHERE = ['0.0', '1.3', '2.999', '1.3.6.1.2.1.1.5.0', '1.3.6.1.2.1.74', '1.3.6.1.6.3.15.1.2.2.1.3'];

/** Mostly among the few names that the targets serve. */
export function someOid(random) {
  if (random.chance(0.1)) return oid(random.pick(ELSEWHERE));
  const name = [...oid(BASE), ...random.list(0, 4, () => random.below(4))];
  if (random.chance(0.85)) return name;
  return [...name, ...random.list(1, random.pick([1, 3, 128 - name.length]), () => random.pick(EDGES))];
}

export function someVarbind(random, name = someOid(random)) {
  const [type, value] = random.either(
    () => [random.pick(['Null', 'Null', 'NoSuchObject', 'NoSuchInstance', 'EndOfMibView']), null],
    () => ['Integer', random.between(1, 6)],
    () => ['Integer', random.pick(EDGES) | 0],
    () => [random.pick(['Counter32', 'Gauge32', 'TimeTicks']), random.pick(EDGES)],
    () => ['Counter64', random.pick([0n, 2n ** 32n, 2n ** 63n, 2n ** 64n - 1n])],
    () => [random.pick(['OctetString', 'OctetString', 'Opaque']), random.bytes(random.pick(SIZES))],
    () => ['IpAddress', random.bytes(4)],
    () => ['ObjectIdentifier', someOid(random)],
  );
  return { name, type: ValueType[type], value };
}
