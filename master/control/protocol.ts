import { Packr } from 'msgpackr';
import type { Snapshot } from '../metrics/snapshot.js';
import type { Explanation, Question } from './explanation.js';
import type { Status } from './status.js';

// One request on each connection: the client writes it and ends its side, and the master does the same with the reply.

/** In the state folder. */
export const SOCKET_NAME = 'control';
export const MAX_REQUEST_BYTES = 64 * 1024;

export interface Commands {
  status: { takes: object; gives: Status };
  snapshot: { takes: object; gives: Snapshot };
  mibs: { takes: object; gives: readonly string[] };
  explain: { takes: Question; gives: Explanation };
  reload: { takes: object; gives: { readonly warnings: readonly string[] } };
}

export type Reply = { readonly result: unknown } | { readonly error: string };

const packr = new Packr({ useRecords: false, mapsAsObjects: true, structuredClone: false });

export const encode = (message: object): Buffer => packr.pack(message);

/** Undefined for anything but one whole map. */
export function decode(bytes: Buffer): Record<string, unknown> | undefined {
  try {
    const message = packr.unpack(bytes);
    return message?.constructor === Object ? message : undefined;
  } catch {
    return undefined;
  }
}
