import { wrongKind } from '../smi/syntax.js';
import { after, type Call, type Maybe } from './call.js';

// The forms in which `rows` and `cursor` may return rows.

/** What `rows` returned, once all of it is there. */
export function gather(result: unknown, call: Call): Maybe<Iterable<unknown>> {
  return after(result, (rows) => (isAsyncIterable(rows) ? drain(rows, call.signal) : iterableOf(rows)));
}

async function drain(source: AsyncIterable<unknown>, signal: AbortSignal): Promise<Iterable<unknown>> {
  const rows: unknown[] = [];
  for await (const row of source) {
    signal.throwIfAborted();
    rows.push(row);
  }
  return rows;
}

export function isAsyncIterable(rows: unknown): rows is AsyncIterable<unknown> {
  return typeof rows === 'object' && rows !== null && Symbol.asyncIterator in rows;
}

export function iterableOf(rows: unknown): Iterable<unknown> {
  if (typeof rows !== 'object' || rows === null || !(Symbol.iterator in rows))
    throw wrongKind('an array of rows', rows);
  return rows as Iterable<unknown>;
}
