export const MAX_INTEGER = 2 ** 31 - 1;
export const ZERO_DOT_ZERO = '0.0';
/** MIBs allow less, but snmpd sends this much, and the long paths of containers differ only near their ends. */
export const MAX_PATH_BYTES = 1023;

/** An Integer32 that stays at its maximum while the quantity is greater. */
export function saturated(quantity: number | undefined): number | undefined {
  return quantity === undefined ? undefined : Math.max(0, Math.min(Math.floor(quantity), MAX_INTEGER));
}

/** Cuts between characters, because half of one fails a whole scrape of snmp_exporter. */
export function clipped(text: string, maxBytes = 255): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}

/** The pair of columns with which each UCD table reports a failed check. */
export const ERROR_COLUMNS = {
  errorFlag: { id: 100, type: 'Integer32' },
  errorMessage: { id: 101, type: 'DisplayString' },
} as const;

export function errorCells(message: string | undefined) {
  return { errorFlag: message ? 1 : 0, errorMessage: clipped(message ?? '') };
}

export const BY_INDEX = [{ name: 'index', type: 'Integer32' }] as const;
