import { isUtf8 } from 'node:buffer';
import type { Reading } from '../../manager/readings.js';

/** Bytes are always in `hex`, and in `value` as well if they are text. A Counter64 is a string, which keeps it exact. */
export function jsonReading({ oid, type, value }: Reading): object {
  if (!Buffer.isBuffer(value)) return { oid, type, value: typeof value === 'bigint' ? `${value}` : value };
  const text = type === 'OctetString' && isUtf8(value) ? value.toString() : undefined;
  const isText = text !== undefined && !/(?![\t\n\r])\p{Cc}/u.test(text);
  return { oid, type, value: isText ? text : null, hex: value.toString('hex') };
}

/** JSON.stringify lets DEL, the C1 controls and the marks that break or reorder a line through. */
export function jsonText(value: object, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\x7f-\x9f\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
