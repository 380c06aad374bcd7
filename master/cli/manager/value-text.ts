import type { Reading } from '../../manager/readings.js';
import { opaqueNumber } from './opaque.js';

export interface Style {
  readonly oid: (dotted: string) => string;
  readonly noLabels: boolean;
  readonly noUnits: boolean;
  /** A value that contradicts its MIB is not marked. */
  readonly noRemarks: boolean;
  /** Without the names of types. */
  readonly quick: boolean;
  readonly rawTicks: boolean;
  /** Always hex, or always text. Absent: text if all of it is printable. */
  readonly strings: 'x' | 'a' | undefined;
}

const FIXED = {
  Null: 'NULL',
  NoSuchObject: 'No Such Object available on this agent at this OID',
  NoSuchInstance: 'No Such Instance currently exists at this OID',
  EndOfMibView: 'No more variables left in this MIB View (It is past the end of the MIB tree)',
};

/** Neither isprint nor isspace in the C locale. */
const UNPRINTABLE = /[^\t-\r -~]/g;

/** A value as Net-SNMP 5.9 prints it with no MIBs loaded. */
export function valueText(reading: Reading, style: Style): string {
  const typed = (label: string, text: unknown) => (style.quick ? `${text}` : `${label}: ${text}`);
  switch (reading.type) {
    case 'Integer32':
      return typed('INTEGER', reading.value);
    case 'Counter32':
    case 'Counter64':
    case 'Gauge32':
    case 'IpAddress':
      return typed(reading.type, reading.value);
    case 'ObjectIdentifier':
      return typed('OID', style.oid(reading.value));
    case 'TimeTicks':
      return style.rawTicks ? `${reading.value}` : typed('Timeticks', ticksText(reading.value, style.quick));
    case 'Opaque': {
      const number = opaqueNumber(Buffer.from(reading.value));
      return number ? typed(`Opaque: ${number.label}`, number.text) : typed('OPAQUE', hexText(reading.value));
    }
    case 'OctetString': {
      const text = Buffer.from(reading.value).toString('latin1');
      if (text === '') return '""';
      const isHex = style.strings ? style.strings === 'x' : text.search(UNPRINTABLE) >= 0;
      if (isHex) return style.quick ? `"${hexText(reading.value)}"` : `Hex-STRING: ${hexText(reading.value)}`;
      return typed('STRING', `"${text.replace(/["\\]/g, '\\$&').replace(UNPRINTABLE, '.')}"`);
    }
    default:
      return FIXED[reading.type];
  }
}

export function hexText(bytes: Uint8Array): string {
  const pairs = Buffer.from(bytes).toString('hex').toUpperCase().replace(/../g, '$& ');
  return pairs.replace(/.{48}(?=.)/g, '$&\n');
}

function ticksText(ticks: number, quick: boolean): string {
  const part = (unit: number, count: number) => `${Math.floor(ticks / unit) % count}`.padStart(2, '0');
  const clock = `${Number(part(360_000, 24))}:${part(6000, 60)}:${part(100, 60)}.${part(1, 100)}`;
  const days = Math.floor(ticks / 8_640_000);
  if (quick) return `${days}:${clock}`;
  return `(${ticks}) ${days === 0 ? '' : days === 1 ? '1 day, ' : `${days} days, `}${clock}`;
}
