// DISPLAY-HINT (RFC 2579 3.1), with Net-SNMP's choices where the RFC leaves one.

const RADIX: Readonly<Record<string, number>> = { d: 10, x: 16, o: 8, b: 2 };
const FIELD = /(\*?)(\d*)([dxoat])([^\d*]?)([^\d*]?)/gy;
const MAX_DECIMALS = 64;

/** Undefined if the hint makes no sense. */
export function hintedInteger(value: number, hint: string): string | undefined {
  const [, format, places = '0'] = /^([dxob])(?:-(\d+))?$/.exec(hint) ?? [];
  const decimals = Number(places);
  if (!format || decimals > MAX_DECIMALS) return undefined;
  if (format === 'b') return (value >>> 0).toString(2).padStart(32, '0');
  if (format !== 'd') return BigInt.asUintN(64, BigInt(value)).toString(RADIX[format]);
  if (decimals === 0) return `${value}`;
  const digits = `${Math.abs(value)}`.padStart(decimals, '0');
  return `${value < 0 ? '-' : ''}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** Undefined if the hint makes no sense. */
export function hintedString(bytes: Buffer, hint: string): string | undefined {
  const fields = [...hint.matchAll(FIELD)];
  if (fields.length === 0 || fields.map(([all]) => all).join('') !== hint) return undefined;
  let text = '';
  for (let at = 0, i = 0; at < bytes.length; i++) {
    // The last field serves for all the bytes that remain.
    const [, star, digits, format = '', separator, terminator] = fields[Math.min(i, fields.length - 1)] ?? [];
    const width = Number(digits) || 1;
    const isBareHex = format === 'x' && width === 1 && !separator && i >= fields.length - 1;
    for (let repeats = star ? (bytes[at++] as number) : 1; repeats > 0 && at < bytes.length; repeats--) {
      text += fieldText(bytes.subarray(at, at + width), format).padStart(isBareHex ? 2 : 0, '0');
      at += width;
      if (at < bytes.length) text += separator;
    }
    if (at < bytes.length) text += terminator;
  }
  return printable(text);
}

/** Neither an agent nor a MIB file may send commands to the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\t-\r])[\p{Cc}\p{Bidi_Control}]/gu, '.');
}

function fieldText(bytes: Buffer, format: string): string {
  const radix = RADIX[format];
  return radix ? BigInt(`0x${bytes.toString('hex')}`).toString(radix) : bytes.toString();
}
