import type { BaseType, MibSyntax } from '../../../sdk/mib/model.js';
import type { Reading } from '../../manager/readings.js';
import type { Definition } from '../../names/definition.js';
import { labelOf } from '../../names/show-name.js';
import { hintedInteger, hintedString, printable } from './display-hint.js';
import { hexText, type Style, valueText } from './value-text.js';

/** The type that a value of each syntax has, and Net-SNMP's words for it. */
const EXPECTED: Readonly<Record<BaseType, readonly [Reading['type'], string]>> = {
  Integer32: ['Integer32', 'INTEGER'],
  Unsigned32: ['Gauge32', 'Gauge32 or Unsigned32'],
  Gauge32: ['Gauge32', 'Gauge32 or Unsigned32'],
  Counter32: ['Counter32', 'Counter32'],
  Counter64: ['Counter64', 'Counter64'],
  TimeTicks: ['TimeTicks', 'Timeticks'],
  OctetString: ['OctetString', 'OCTET STRING'],
  ObjectIdentifier: ['ObjectIdentifier', 'OBJECT IDENTIFIER'],
  IpAddress: ['IpAddress', 'IpAddress'],
  Opaque: ['Opaque', 'Opaque'],
  Bits: ['OctetString', 'BITS'],
};

/** A value as Net-SNMP 5.9 prints it when it knows the object. */
export function objectText(reading: Reading, object: Definition | undefined, style: Style): string {
  const isException = reading.value === null && reading.type !== 'Null';
  if (!object?.syntax || isException) return valueText(reading, style);
  const [type, words] = EXPECTED[object.syntax.base];
  if (reading.type !== type)
    return (style.noRemarks ? '' : `Wrong Type (should be ${words}): `) + valueText(reading, style);
  const units = object.units && !style.noUnits ? ` ${printable(object.units)}` : '';
  return (refined(reading, object.syntax, style) ?? valueText(reading, style)) + units;
}

function refined(reading: Reading, syntax: MibSyntax, style: Style): string | undefined {
  const typed = (label: string, text: string | undefined) =>
    style.quick || text === undefined ? text : `${label}: ${text}`;
  const { displayHint = '' } = syntax;
  switch (reading.type) {
    case 'Integer32': {
      const label = style.noLabels ? undefined : labelOf(syntax, reading.value);
      if (label) return style.quick ? label : `INTEGER: ${label}(${reading.value})`;
      return typed('INTEGER', hintedInteger(reading.value, displayHint));
    }
    case 'Gauge32':
      return typed('Gauge32', hintedInteger(reading.value, displayHint));
    case 'OctetString':
      if (syntax.base === 'Bits') return bitsText(reading.value, syntax, style);
      return typed('STRING', hintedString(Buffer.from(reading.value), displayHint));
    default:
      return undefined;
  }
}

function bitsText(bytes: Uint8Array, syntax: MibSyntax, style: Style): string {
  if (style.quick) return `"${hexText(bytes)}"`;
  let text = `BITS: ${hexText(bytes)}`;
  for (let bit = 0; bit < bytes.length * 8; bit++) {
    if (!((bytes[bit >> 3] as number) & (0x80 >> (bit & 7)))) continue;
    const label = style.noLabels ? undefined : labelOf(syntax, bit);
    text += label ? `${label}(${bit}) ` : `${bit} `;
  }
  return text;
}
