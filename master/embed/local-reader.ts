import { setImmediate } from 'node:timers/promises';
import type { Oid } from '../../sdk/smi/oid.js';
import { ValueType, valueless } from '../../sdk/smi/varbind.js';
import type { CommandResponder } from '../dispatch/command-responder.js';
import { unlessAborted, varbindsOrThrow } from '../manager/generator.js';
import type { Reader } from '../manager/walk.js';
import { SnmpType } from '../message/snmp-pdu.js';

const LABEL = 'the master';

/** Reads a context through dispatch, as a manager with every right would. */
export function localReader(
  commands: CommandResponder,
  context: string,
  within: Oid | undefined,
  stopped: AbortSignal,
): Reader {
  async function ask(type: SnmpType, names: readonly Oid[], signal?: AbortSignal, error = 0, index = 0) {
    // Subagents in this thread answer in microtasks, so a long walk would otherwise keep every socket waiting.
    await setImmediate();
    for (const each of [signal, stopped]) each?.throwIfAborted();
    const varbinds = names.map((name) => valueless(name, ValueType.Null));
    const reading = commands.read(commands.wholeContext(context), { type, error, index, varbinds }, { within });
    return varbindsOrThrow(LABEL, varbinds, await unlessAborted(reading, signal));
  }
  return {
    label: LABEL,
    isV1: false,
    get: (names, signal) => ask(SnmpType.Get, names, signal),
    next: (names, signal) => ask(SnmpType.GetNext, names, signal),
    bulk: (names, nonRepeaters, repetitions, signal) => ask(SnmpType.GetBulk, names, signal, nonRepeaters, repetitions),
  };
}
