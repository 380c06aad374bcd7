import { compareOids, type Oid } from '../../sdk/smi/oid.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import { fields, list, optionalSignal, parsing, wholeNumber } from './arguments.js';
import type { Manager } from './manager.js';
import { ManagerError } from './manager-error.js';
import { readOid } from './oid-names.js';
import { toReading } from './readings.js';
import { DEFAULT_REPETITIONS, type Reader, walk } from './walk.js';

/** The calls that read, with their arguments checked and their results as Readings. */
export function readingCalls(reader: Reader): Pick<Manager, 'get' | 'next' | 'bulk' | 'walk'> {
  async function read(operation: 'get' | 'next', oids: unknown, options: unknown) {
    const asked = names(oids);
    const varbinds = await reader[operation](asked, signalIn(options));
    const fits = ({ name }: Varbind, i: number) => operation === 'next' || compareOids(name, asked[i] as Oid) === 0;
    if (varbinds.length !== asked.length || !varbinds.every(fits))
      throw new ManagerError('protocol', `${reader.label}: its answer is not about the names that were asked for`);
    return varbinds.map(toReading) as never;
  }

  return {
    get: (oids, options) => read('get', oids, options),
    next: (oids, options) => read('next', oids, options),
    async bulk(oids, options = {}) {
      const given = fields('options', options, ['signal', 'nonRepeaters', 'maxRepetitions']);
      const asked = names(oids);
      const nonRepeaters = wholeNumber('nonRepeaters', given.nonRepeaters ?? 0, 0, asked.length);
      const { repetitions, signal } = walkTerms(given);
      return (await reader.bulk(asked, nonRepeaters, repetitions, signal)).map(toReading);
    },
    async *walk(oid, options = {}) {
      const terms = walkTerms(fields('options', options, ['signal', 'maxRepetitions']));
      const root = parsing('oid', () => readOid(oid));
      for await (const varbind of walk(reader, root, terms)) yield toReading(varbind);
    },
  };
}

export function signalIn(options: unknown = {}): AbortSignal | undefined {
  return optionalSignal(fields('options', options, ['signal']).signal);
}

function names(oids: unknown): Oid[] {
  return Array.from(list('oids', oids), (oid, i) => parsing(`oids[${i}]`, () => readOid(oid)));
}

function walkTerms({ maxRepetitions = DEFAULT_REPETITIONS, signal }: { maxRepetitions?: unknown; signal?: unknown }) {
  return { repetitions: wholeNumber('maxRepetitions', maxRepetitions, 0), signal: optionalSignal(signal) };
}
