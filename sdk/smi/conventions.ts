import { enumeration, INT32, integer, octets, wrapping } from './base-types.js';
import { SnmpError } from './error-status.js';
import { formatIpAddress, parseIpAddress } from './ip-address.js';
import { derive, inSpans, type Span, type Syntax, wrongKind } from './syntax.js';
import { ValueType } from './varbind.js';

// The textual conventions of RFC 2579, and addresses, as JavaScript values.

const sizes = (...lengths: number[]) => lengths.map((length): Span => [length, length]);

export const truthValue = derive<number>(integer(ValueType.Integer, [[1, 2]]), {
  encode(value) {
    if (typeof value !== 'boolean') throw wrongKind('a boolean', value);
    return value ? 1 : 2;
  },
  decode: (number) => number === 1,
});

export const testAndIncr: Syntax = {
  ...integer(ValueType.Integer, [[0, INT32[1]]]),
  transition(present, requested) {
    if (present === undefined) return requested;
    if (requested !== present) throw new SnmpError('inconsistentValue');
    return present === INT32[1] ? 0 : (present as number) + 1;
  },
};

export const storageType: Syntax = {
  ...enumeration({ other: 1, volatile: 2, nonVolatile: 3, permanent: 4, readOnly: 5 }),
  transition(present, requested) {
    if ([present, requested].some((type) => type === 'permanent' || type === 'readOnly'))
      throw new SnmpError('wrongValue');
    return requested;
  },
};

/** A Date becomes the master's sysUpTime at that moment, or 0 if the master has started since. */
export function timeStamp(masterStartedAt: () => number): Syntax {
  return derive<unknown>(wrapping(ValueType.TimeTicks), {
    encode: (value) => (value instanceof Date ? Math.max(0, Math.floor((+value - masterStartedAt()) / 10)) : value),
    decode: (ticks) => new Date(masterStartedAt() + 10 * (ticks as number)),
  });
}

const MINUTE = 60_000;

export const dateAndTime = derive<Buffer>(octets(ValueType.OctetString, sizes(8, 11)), {
  encode(date) {
    if (!(date instanceof Date)) throw wrongKind('a Date', date);
    // The convention has no room for the zones beyond +13, so they are given in UTC.
    const offset = Math.abs(date.getTimezoneOffset()) < 14 * 60 ? -Math.round(date.getTimezoneOffset()) : 0;
    const local = new Date(+date + offset * MINUTE);
    const year = local.getUTCFullYear();
    if (!(year >= 0 && year <= 0xffff)) throw new RangeError('expected a valid Date in the years 0 to 65535');
    const day = [year >> 8, year & 0xff, local.getUTCMonth() + 1, local.getUTCDate()];
    const time = [local.getUTCHours(), local.getUTCMinutes(), local.getUTCSeconds(), local.getUTCMilliseconds() / 100];
    const zone = [(offset < 0 ? '-' : '+').charCodeAt(0), Math.abs(offset) / 60, Math.abs(offset) % 60];
    return Buffer.from([...day, ...time, ...zone].map(Math.floor));
  },
  decode(bytes) {
    const [, , month = 0, day = 0, hour = 0, minute = 0, second = 0, tenths = 0, sign, zoneHour = 0, zoneMinute = 0] =
      bytes;
    const direction = sign === undefined ? 0 : { '+': 1, '-': -1 }[String.fromCharCode(sign)];
    const date = new Date(0);
    date.setUTCFullYear(bytes.readUInt16BE(), month - 1, day);
    const realDay = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
    const realTime = hour <= 23 && minute <= 59 && second <= 60 && tenths <= 9 && zoneHour <= 14 && zoneMinute <= 59;
    if (!realDay || !realTime || direction === undefined) throw new SnmpError('wrongValue');
    if (sign === undefined) {
      date.setFullYear(bytes.readUInt16BE(), month - 1, day);
      return new Date(date.setHours(hour, minute, second, tenths * 100));
    }
    date.setUTCHours(hour, minute, second, tenths * 100);
    return new Date(+date - direction * (60 * zoneHour + zoneMinute) * MINUTE);
  },
});

/** MacAddress and PhysAddress: `00:00:5e:00:53:01`. */
export function hardwareAddress(size: readonly Span[]): Syntax {
  return derive<Uint8Array>(octets(ValueType.OctetString, size), {
    encode(value) {
      if (typeof value !== 'string') throw wrongKind('a string', value);
      if (!/^([\da-f]{2}([:-][\da-f]{2})*)?$/i.test(value))
        throw new RangeError('expected a form like 00:00:5e:00:53:01');
      return Buffer.from(value.replace(/[:-]/g, ''), 'hex');
    },
    decode: (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(':'),
  });
}

export const ipAddress = derive<Uint8Array>(octets(ValueType.IpAddress, sizes(4)), {
  encode(value) {
    if (typeof value !== 'string') throw wrongKind('an IPv4 address as a string', value);
    const bytes = parseIpAddress(value);
    if (bytes?.length !== 4) throw new RangeError('expected an IPv4 address such as 192.0.2.1');
    return bytes;
  },
  decode: formatIpAddress,
});

export const inetAddressType = enumeration({ unknown: 0, ipv4: 1, ipv6: 2, ipv4z: 3, ipv6z: 4, dns: 16 });

/** The lengths within `size` that an IP address, or the lack of one, can have. */
export const inetAddressLengths = (size: readonly Span[]) =>
  [0, 4, 8, 16, 20].filter((length) => inSpans(size, length));

/** INET-ADDRESS-MIB: an IPv4 or IPv6 address, perhaps with `%` and a zone index, or empty for none. */
export function inetAddress(size: readonly Span[]): Syntax {
  const lengths = inetAddressLengths(size);
  if (lengths.length === 0) throw new TypeError('"size" leaves no address; allow one of 0, 4, 8, 16 and 20');
  // Whether an index has a length before it depends on the declared size, however few addresses fit that.
  const { fixedSize } = octets(ValueType.OctetString, size);
  return { ...derive(octets(ValueType.OctetString, sizes(...lengths)), addressText), fixedSize };
}

const addressText = {
  encode(value: unknown): Buffer {
    if (typeof value !== 'string') throw wrongKind('an IP address as a string', value);
    if (value === '') return Buffer.alloc(0);
    const [, host = '', zone] = /^([^%]*)(?:%(\d{1,10}))?$/.exec(value) ?? [];
    const address = parseIpAddress(host);
    if (!address) throw new RangeError('expected an address such as 192.0.2.1, 2001:db8::1 or fe80::1%2');
    const bytes = Buffer.alloc(address.length + (zone ? 4 : 0));
    bytes.set(address);
    if (zone) bytes.writeUInt32BE(Number(zone), address.length);
    return bytes;
  },
  decode(bytes: Buffer): string {
    if (bytes.length === 0) return '';
    if (bytes.length === 4 || bytes.length === 16) return formatIpAddress(bytes);
    return `${formatIpAddress(bytes.subarray(0, -4))}%${bytes.readUInt32BE(bytes.length - 4)}`;
  },
};
