import { INT32, UINT32 } from '../smi/base-types.js';
import type { Oid } from '../smi/oid.js';
import { inSpans } from '../smi/syntax.js';
import type { Token } from './lexer.js';
import type { MibDefault, MibSyntax } from './model.js';
import { integerOf, isText } from './token-reader.js';

/** RFC 2578 7.9. Undefined if the value does not fit the syntax. `oidOf` reads a name or a list of arcs. */
export function resolveDefault(
  tokens: readonly Token[],
  syntax: MibSyntax,
  oidOf: (tokens: readonly Token[]) => Oid | undefined,
): MibDefault | undefined {
  const [only] = tokens.length === 1 ? tokens : [];
  switch (syntax.base) {
    case 'ObjectIdentifier': {
      const oid = oidOf(tokens);
      return oid && { oid };
    }
    case 'Bits':
      return bitsOf(tokens, syntax.labels ?? new Map());
    case 'IpAddress': {
      const bytes = only?.kind === 'binary' ? bytesOf(only) : dottedQuad(tokens);
      return bytes?.length === 4 ? { bytes } : undefined;
    }
    case 'OctetString':
    case 'Opaque': {
      const bytes = only && bytesOf(only);
      return bytes && (!syntax.size || inSpans(syntax.size, bytes.length)) ? { bytes } : undefined;
    }
    default:
      return only && numberOf(only, syntax);
  }
}

function numberOf(token: Token, { base, labels, range }: MibSyntax): MibDefault | undefined {
  const number = integerOf(token);
  if (labels) {
    const label = labels.has(token.text) ? token.text : labelOf(labels, Number(number));
    return label === undefined ? undefined : { label };
  }
  const widest = base === 'Integer32' ? INT32 : base === 'Counter64' ? ([0, 2 ** 64] as const) : UINT32;
  return number !== undefined && inSpans(range ?? [widest], Number(number)) ? { number } : undefined;
}

const inverses = new WeakMap<object, ReadonlyMap<number, string>>();

function labelOf(labels: ReadonlyMap<string, number>, number: number): string | undefined {
  const inverse = inverses.get(labels) ?? new Map(Array.from(labels, ([label, each]) => [each, label]));
  inverses.set(labels, inverse);
  return inverse.get(number);
}

function bytesOf({ kind, text }: Token): Uint8Array | undefined {
  if (kind === 'string') return Buffer.from(text);
  const digits = text.slice(0, -1);
  if (kind !== 'binary' || !/^(?:[\da-fA-F]*H|[01]*B)$/.test(text)) return undefined;
  // ASN.1 pads either form with zeros on the right.
  if (text.endsWith('H')) return Buffer.from(digits.padEnd(digits.length + (digits.length % 2), '0'), 'hex');
  return Uint8Array.from(digits.match(/.{1,8}/g) ?? [], (bits) => Number.parseInt(bits.padEnd(8, '0'), 2));
}

/** Not valid, but common, both bare and in quotes. */
function dottedQuad(tokens: readonly Token[]): Uint8Array | undefined {
  const parts = tokens
    .map(({ text }) => text)
    .join('')
    .split('.');
  return parts.every((part) => /^\d{1,3}$/.test(part) && Number(part) < 256)
    ? Uint8Array.from(parts, Number)
    : undefined;
}

function bitsOf(tokens: readonly Token[], labels: ReadonlyMap<string, number>): MibDefault | undefined {
  const bytes = tokens.length === 1 && tokens[0]?.kind === 'binary' ? bytesOf(tokens[0]) : undefined;
  if (bytes) {
    const set = Array.from({ length: bytes.length * 8 }, (_, bit) => bit).filter(
      (bit) => ((bytes[bit >> 3] ?? 0) << (bit & 7)) & 0x80,
    );
    return { bits: set.flatMap((bit) => labelOf(labels, bit) ?? []) };
  }
  const bits = tokens.filter((token) => !['{', '}', ','].some((sign) => isText(token, sign))).map(({ text }) => text);
  return bits.every((bit) => labels.has(bit)) ? { bits } : undefined;
}
