import { isIPv4 } from 'node:net';
import { formatOid, parseOid } from '../../../sdk/smi/oid.js';
import type { Options, OverrideOptions, OverrideType } from '../../../subagents/overrides/options.js';
import { quote, refusal } from '../faults.js';
import { named } from '../oids.js';
import { list, optional, type Reader } from '../reader.js';
import { boolean, keyword, parsed, text } from '../scalars.js';
import { refusalAt, section } from '../section.js';
import { servedOid } from './served-oid.js';

// RFC 2578 7.1.2
const MAX_OCTETS = 65_535;

const VALUES: Record<Exclude<OverrideType, 'Null'>, Reader<string>> = {
  Integer32: decimal(-(2n ** 31n), 2n ** 31n - 1n),
  Gauge32: decimal(0n, 2n ** 32n - 1n),
  Counter32: decimal(0n, 2n ** 32n - 1n),
  Counter64: decimal(0n, 2n ** 64n - 1n),
  TimeTicks: decimal(0n, 2n ** 32n - 1n),
  OctetString: text(MAX_OCTETS),
  ObjectIdentifier: named(parseObjectId),
  IpAddress: parsed(parseAddress),
};

const fields = section(
  {
    oid: servedOid,
    type: keyword([...Object.keys(VALUES), 'Null'] as OverrideType[]),
    // Its reader depends on the type.
    value: (value) => value,
    hex: parsed(parseHex),
    writable: optional(boolean),
  },
  { required: { oid: 'sysDescr.0', type: 'OctetString' } },
);

const override: Reader<OverrideOptions> = async (entry, place) => {
  const { value, ...rest } = await fields(entry, place);
  if (rest.hex !== undefined) {
    if (rest.type === 'OctetString' && !value) return rest;
    throw refusalAt(entry, 'hex', '"hex" stands for the "value" of an OctetString; keep only "value"');
  }
  if (rest.type === 'Null') {
    if (!value) return rest;
    throw refusalAt(entry, 'value', 'the type Null has no value; remove "value"');
  }
  if (!value) throw refusalAt(entry, 'type', '"value" is missing; add it');
  return { ...rest, value: await VALUES[rest.type](value, { ...place, subject: '"value"' }) };
};

export const options: Reader<Options> = (value, place) => {
  const earlier: { oid: string; line: number }[] = [];
  const distinct: Reader<OverrideOptions> = async (item, itemPlace) => {
    const entry = await override(item, itemPlace);
    const own = `${entry.oid}.`;
    // No instance lies below another.
    const other = earlier.find(({ oid }) => own.startsWith(`${oid}.`) || oid.startsWith(own));
    if (other) throw refusal(item.line, `${entry.oid} clashes with the override on line ${other.line}; remove one`);
    earlier.push({ oid: entry.oid, line: item.line });
    return entry;
  };
  return section({ values: list(distinct) })(value, place);
};

function decimal(min: bigint, max: bigint): Reader<string> {
  return parsed((digits) => {
    if (/^[+-]?\d{1,20}$/.test(digits) && BigInt(digits) >= min && BigInt(digits) <= max) return `${BigInt(digits)}`;
    throw new RangeError(`"value" cannot be ${quote(digits)}; write a whole number from ${min} to ${max}`);
  });
}

function parseObjectId(dotted: string): string {
  const oid = parseOid(dotted);
  if (oid.length < 2) throw new RangeError('"value" has only one number; write at least two, such as 0.0');
  return formatOid(oid);
}

function parseAddress(address: string): string {
  if (isIPv4(address)) return address;
  throw new RangeError(`"value" cannot be ${quote(address)}; write an IPv4 address, such as 192.0.2.1`);
}

function parseHex(written: string): string {
  const digits = written.replace(/[\s:]/g, '').toLowerCase();
  if (digits.length % 2 === 0 && digits.length <= 2 * MAX_OCTETS && !/[^\da-f]/.test(digits)) return digits;
  throw new RangeError(`"hex" cannot be ${quote(written)}; write up to ${MAX_OCTETS} pairs of hexadecimal digits`);
}
