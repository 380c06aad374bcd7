import type { ColumnDeclaration } from '../../objects/table-declaration.js';
import { declaredSpans } from '../../smi/declared-syntax.js';

type Declared = Omit<ColumnDeclaration, 'id'>;

const TEXT = 'example';
const FIXED: Partial<Record<Declared['type'], unknown>> = {
  Counter64: 1n,
  ObjectIdentifier: '0.0',
  IpAddress: '192.0.2.1',
  InetAddressType: 'ipv4',
  MacAddress: '00:00:5e:00:53:01',
  Bits: [],
  TruthValue: true,
  DateAndTime: new Date('2000-01-01T00:00:00Z'),
  TimeStamp: 0,
  StorageType: 'volatile',
  RowStatus: 'active',
};

const ADDRESSES = [
  { type: 'ipv4', address: '192.0.2.1', length: 4 },
  { type: 'ipv6', address: '2001:db8::1', length: 16 },
  { type: 'ipv4z', address: '192.0.2.1%1', length: 8 },
  { type: 'ipv6z', address: 'fe80::1%1', length: 20 },
];

const addressesOf = ({ size }: Declared) => ADDRESSES.filter(({ length }) => nearest(length, size) === length);

/** An InetAddressType and an InetAddress that go together, with the `wanted` type if an address of it fits. */
export function sampleAddress(
  typeField: Declared,
  addressField: Declared,
  wanted: unknown,
): { type: unknown; address: string } {
  const fitting = addressesOf(addressField).filter(({ type }) => !typeField.enum || type in typeField.enum);
  const none = { type: wanted, address: '' };
  const mayBeEmpty = nearest(0, addressField.size) === 0;
  return fitting.find(({ type }) => type === wanted) ?? (mayBeEmpty ? none : (fitting[0] ?? none));
}

/** A value that the syntax allows, and that can be an index if any can. */
export function sampleValue(declared: Declared): unknown {
  const { type, range, size } = declared;
  if (type in FIXED) return FIXED[type];
  if (declared.enum) {
    if (declared.enum.ipv4 === 1) return 'ipv4';
    const labels = Object.entries(declared.enum);
    return (labels.find(([, number]) => number >= 0) ?? labels[0])?.[0];
  }
  switch (type) {
    case 'InetAddress':
      return addressesOf(declared)[0]?.address ?? '';
    case 'PhysAddress':
      return Array.from({ length: nearest(6, size) }, () => '00').join(':');
    case 'Opaque':
      return new Uint8Array(nearest(1, size));
    case 'OctetString':
    case 'DisplayString':
    case 'SnmpAdminString': {
      const length = nearest(TEXT.length, size);
      return TEXT.padEnd(length, '.').slice(0, length);
    }
    default:
      return nearest(1, range);
  }
}

function nearest(wanted: number, allowed: Declared['size']): number {
  const spans = declaredSpans(allowed);
  if (!spans) return wanted;
  const candidates = spans.map(([low, high]) => Math.min(Math.max(wanted, low), high)).sort((a, b) => a - b);
  return candidates.find((each) => each >= wanted) ?? (candidates.at(-1) as number);
}
