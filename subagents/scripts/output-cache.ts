import type { Call } from '../../sdk/index.js';
import type { ExecOptions } from './options.js';
import { WaitingRoom } from './waiting-room.js';

/** How long a request waits before older output stands in. LibreNMS and Net-SNMP's tools give up after 1 s. */
const PATIENCE_MS = 700;
const DEFAULT_CACHE_TIME = 5;
/** Three of the usual five-minute polls. */
const DEFAULT_MAX_STALE = 900;

type Timing = Pick<ExecOptions, 'cacheTime' | 'refresh' | 'maxStale'>;

/** Decides when a command runs, and which run answers a request. */
export class OutputCache<Result> {
  readonly cacheTime: number;
  readonly #load: () => Promise<Result>;
  readonly #refresh: number | undefined;
  readonly #maxStale: number;
  #last: { readonly result: Result; readonly endedAt: number } | undefined;
  #wasSlow = false;
  #running: { readonly ended: Promise<Result>; readonly overdue: Promise<void> } | undefined;
  readonly #waiting = new WaitingRoom();
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(load: () => Promise<Result>, { cacheTime, refresh, maxStale }: Timing) {
    this.#load = load;
    // In snmpd, 0 stands for the default.
    this.cacheTime = cacheTime || DEFAULT_CACHE_TIME;
    this.#refresh = refresh;
    this.#maxStale = maxStale ?? (this.cacheTime < 0 && refresh === undefined ? 0 : DEFAULT_MAX_STALE);
    if (refresh !== undefined) this.#start();
  }

  async read(call: Call): Promise<Result> {
    const last = this.#last;
    const age = last ? (performance.now() - last.endedAt) / 1000 : 0;
    const lifetime = this.#refresh ?? this.cacheTime;
    if (last && age < lifetime) return last.result;

    const { ended, overdue } = this.#running ?? this.#start();
    const standIn = age < lifetime + this.#maxStale && this.#maxStale > 0 ? last : undefined;
    // Waiting for each of several slow scripts in turn would make a GetBulk late after all.
    if (standIn && (this.#wasSlow || this.#refresh !== undefined)) return standIn.result;
    return this.#waiting.admit(call.signal, () =>
      standIn ? Promise.race([ended, overdue.then(() => standIn.result)]) : ended,
    );
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #start() {
    clearTimeout(this.#timer);
    let isSlow = false;
    const overdue = new Promise<void>((resolve) => {
      this.#timer = setTimeout(() => {
        isSlow = this.#wasSlow = true;
        resolve();
      }, PATIENCE_MS);
    });
    const ended = this.#load()
      .then((result) => {
        this.#last = { result, endedAt: performance.now() };
        return result;
      })
      .finally(() => {
        clearTimeout(this.#timer);
        this.#running = undefined;
        this.#wasSlow = isSlow;
        if (this.#refresh === undefined || this.#stopped) return;
        this.#timer = setTimeout(() => this.#start(), 1000 * this.#refresh);
      });
    // There may be nobody who waits, and the script has logged its fault.
    ended.catch(() => {});
    this.#running = { ended, overdue };
    return this.#running;
  }
}
