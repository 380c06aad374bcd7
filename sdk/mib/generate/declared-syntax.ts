import { inetAddressLengths } from '../../smi/conventions.js';
import { compileSyntax, type SyntaxDeclaration, type TypeName } from '../../smi/declared-syntax.js';
import { SnmpError } from '../../smi/error-status.js';
import { formatOid } from '../../smi/oid.js';
import type { Span } from '../../smi/syntax.js';
import type { MibDefault, MibSyntax } from '../model.js';

const MAX_TEXT = 255;

/** By name alone, since SMIv1 modules define their own copies. What the name stands for is checked separately. */
export function follows({ conventions }: MibSyntax, name: string): boolean {
  return conventions.some((convention) => convention.endsWith(`::${name}`));
}

/** The SDK's type for a syntax: its own convention where that means the same, or else the base type. */
export function declaredSyntax(syntax: MibSyntax): SyntaxDeclaration {
  const { base, labels, range, size } = syntax;
  switch (base) {
    case 'Integer32':
      if (labels) return enumerated(syntax, labels);
      if (follows(syntax, 'TestAndIncr')) return { type: 'TestAndIncr' };
      return { type: base, range: spansOf(range) };
    case 'Unsigned32':
    case 'Gauge32':
      return { type: base, range: spansOf(labels ? [...labels.values()].map((each) => [each, each]) : range) };
    case 'Bits':
      return labels ? { type: base, bits: Object.fromEntries(labels) } : { type: 'OctetString' };
    case 'TimeTicks':
      return { type: follows(syntax, 'TimeStamp') ? 'TimeStamp' : base };
    case 'OctetString':
      return octets(syntax);
    case 'Opaque':
      return { type: base, size: spansOf(size) };
    default:
      return { type: base };
  }
}

const ENUMERATED: readonly [TypeName, string][] = [
  ['TruthValue', 'true,1,false,2'],
  ['StorageType', 'other,1,volatile,2,nonVolatile,3,permanent,4,readOnly,5'],
  ['InetAddressType', 'unknown,0,ipv4,1,ipv6,2,ipv4z,3,ipv6z,4,dns,16'],
];

function enumerated(syntax: MibSyntax, labels: ReadonlyMap<string, number>): SyntaxDeclaration {
  const [type] = ENUMERATED.find(([name, all]) => follows(syntax, name) && [...labels].join() === all) ?? [];
  return type ? { type } : { type: 'Integer32', enum: Object.fromEntries(labels) };
}

function octets(syntax: MibSyntax): SyntaxDeclaration {
  const size = spansOf(syntax.size);
  const bounds = syntax.size?.flat() ?? [];
  const isFixed = new Set(bounds).size === 1;
  const isShort = bounds.every((bound) => bound <= MAX_TEXT);
  if (follows(syntax, 'MacAddress') && isFixed && bounds[0] === 6) return { type: 'MacAddress' };
  if (follows(syntax, 'PhysAddress')) return { type: 'PhysAddress', size };
  // As an index, a string of one size has no length before it, and the SDK's DateAndTime always does.
  if (follows(syntax, 'DateAndTime') && !isFixed && bounds.includes(11)) return { type: 'DateAndTime' };
  if (follows(syntax, 'InetAddress') && isShort) {
    const lengths = inetAddressLengths(syntax.size ?? [[0, MAX_TEXT]]);
    if (lengths.some(Boolean)) return { type: 'InetAddress', size };
  }
  if (follows(syntax, 'SnmpAdminString') && isShort) return { type: 'SnmpAdminString', size };
  const isText = follows(syntax, 'DisplayString') || (size && /^\d+[at]$/.test(syntax.displayHint ?? ''));
  return { type: isText && isShort ? 'DisplayString' : 'OctetString', size };
}

function spansOf(spans: readonly Span[] | undefined): Span | readonly Span[] | undefined {
  const ordered = spans?.map(([one, other]): Span => [Math.min(one, other), Math.max(one, other)]);
  return ordered?.length === 1 ? ordered[0] : ordered;
}

/** A DEFVAL as callbacks see it. Undefined if they cannot: a DateAndTime of zeros is no Date. */
export function declaredDefault(value: MibDefault, syntax: MibSyntax, declared: SyntaxDeclaration): unknown {
  if ('oid' in value) return formatOid(value.oid);
  if ('bits' in value) return declared.bits && value.bits;
  if ('number' in value && declared.type === 'Counter64') return value.number;
  if ('number' in value && declared.type === 'TimeStamp') return Number(value.number);
  const wire =
    'bytes' in value
      ? value.bytes
      : 'label' in value
        ? (syntax.labels?.get(value.label) as number)
        : Number(value.number);
  try {
    const decoded = compileSyntax(declared, () => 0).decode(wire);
    // Without a zone, the moment would depend on where the module was generated.
    return decoded instanceof Date && (wire as Uint8Array).length === 8 ? undefined : decoded;
  } catch (error) {
    if (error instanceof SnmpError) return undefined;
    throw error;
  }
}
