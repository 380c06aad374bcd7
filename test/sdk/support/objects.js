import { onTestFinished, vi } from 'vitest';
import { errorName, PduType } from '../../../sdk/agentx/pdu.js';
import { Objects } from '../../../sdk/objects/objects.js';
import { formatOid, parseOid } from '../../../sdk/smi/oid.js';
import { ValueType } from '../../../sdk/smi/varbind.js';
import { testSubagent } from '../../../sdk/testing/index.js';

export const ROOT = '1.3.6.1.4.1.32473';
export const BY_ID = [{ name: 'id', type: 'Integer32' }];

/** A subagent under `agentxd/sdk/testing`, closed when the test ends. */
export async function serve(setup, settings) {
  const agent = await testSubagent({ name: 'test', setup }, settings);
  onTestFinished(() => agent.close());
  return agent;
}

/** The status of a set, `noError` included. */
export const statusOf = (set) =>
  set.then(
    () => 'noError',
    (error) => error.status ?? Promise.reject(error),
  );

export function useFakeClock() {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
}

export function deferred() {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
}

export const never = () => new Promise(() => {});
export const nextTurn = () => new Promise(realSetImmediate);
const realSetImmediate = setImmediate;

export function recordingLog() {
  const lines = [];
  const at = (level) => (message) => void lines.push(`${level}: ${message}`);
  return { lines, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

const oidOf = (oid) => (typeof oid === 'string' ? parseOid(oid) : oid);

export function readPdu(type, starts, { include = false, end = [], ...rest } = {}) {
  const ranges = starts.map((start) => ({ start: oidOf(start), include, end: oidOf(end) }));
  return { type: PduType[type], context: '', ranges, nonRepeaters: 0, maxRepetitions: 0, ...rest };
}

export function testSetPdu(integers) {
  const varbinds = Object.entries(integers).map(([oid, value]) => ({ name: oidOf(oid), type: 2, value }));
  return { type: PduType.TestSet, context: '', varbinds };
}

/** `genErr at 2`, or one `OID = VALUE` for each varbind, with OIDs counted from ROOT. */
export function show({ error, index, varbinds }) {
  if (error !== 0) return `${errorName(error)} at ${index}`;
  const typeName = (type) => Object.keys(ValueType).find((name) => ValueType[name] === type);
  return varbinds.map(({ name, type, value }) => `${formatOid(name).replace(ROOT, '')} = ${value ?? typeName(type)}`);
}

/** Objects with no session, so that a test can send each PDU itself and see whether the answer is synchronous. */
export function bareObjects() {
  const log = recordingLog();
  const objects = new Objects({ log, defaults: {}, masterStartedAt: () => 0, register: () => () => {} });
  onTestFinished(() => objects.disposeAll());
  const respond = (pdu, transactionId = 1) => objects.responder.respond(pdu, transactionId);
  return {
    objects,
    logged: log.lines,
    respond,
    read: async (...request) => show(await respond(readPdu(...request))),
    test: async (integers, transactionId) => show(await respond(testSetPdu(integers), transactionId)),
    phase: async (name, transactionId) => show(await respond({ type: PduType[name] }, transactionId)),
  };
}
