import { NO_BOUND, PduType, type ReadPdu, type SearchRange } from '../agentx/pdu.js';
import { SnmpError } from '../smi/error-status.js';
import { afterSubtree, formatOid, type Oid } from '../smi/oid.js';
import { isException, type Varbind } from '../smi/varbind.js';
import type { StandInMaster } from './stand-in-master.js';

export interface ReaderSettings {
  readonly context: string;
  /** What the subagent has last logged as an error. */
  lastError(): string | undefined;
  /** Told how long each Get and GetNext took. */
  timed?(milliseconds: number): void;
}

const exists = (varbind: Varbind) => !isException(varbind);

/** A manager's reads, one name at a time. A failed one throws an SnmpError with the subagent's own words. */
export class Reader {
  readonly #master: StandInMaster;
  readonly #settings: ReaderSettings;

  constructor(master: StandInMaster, settings: ReaderSettings) {
    this.#master = master;
    this.#settings = settings;
  }

  async get(name: Oid): Promise<Varbind | undefined> {
    return (await this.#read(PduType.Get, { start: name, include: false, end: NO_BOUND }, 0)).find(exists);
  }

  async next(start: Oid, end: Oid, include = false): Promise<Varbind | undefined> {
    return (await this.#read(PduType.GetNext, { start, include, end }, 0)).find(exists);
  }

  /** By GetNext, or with `repetitions` by GetBulk. */
  async walk(subtree: Oid, { repetitions = 0, limit = Number.POSITIVE_INFINITY } = {}): Promise<Varbind[]> {
    const type = repetitions > 0 ? PduType.GetBulk : PduType.GetNext;
    const end = afterSubtree(subtree);
    const found: Varbind[] = [];
    while (found.length < limit) {
      const last = found.at(-1);
      const range = { start: last?.name ?? subtree, include: !last, end };
      const more = await this.#read(type, range, Math.min(repetitions, limit - found.length));
      found.push(...more.filter(exists));
      // A master takes endOfMibView at its word, and does not ask again.
      if (more.length === 0 || !more.every(exists)) break;
    }
    return found;
  }

  async #read(type: ReadPdu['type'], range: SearchRange, maxRepetitions: number): Promise<readonly Varbind[]> {
    const { context, lastError, timed } = this.#settings;
    const started = performance.now();
    const { error, varbinds } = await this.#master.request({
      type,
      context,
      ranges: [range],
      nonRepeaters: 0,
      maxRepetitions,
    });
    if (error !== 0) throw new SnmpError('genErr', { message: lastError(), blame: formatOid(range.start) });
    // A GetBulk's time is that of many callbacks together.
    if (type !== PduType.GetBulk) timed?.(performance.now() - started);
    return varbinds;
  }
}
