import { BOUNDS_MS, bucketOf } from './latency.js';

export type ProviderKind = 'master' | 'plugin' | 'agentx' | 'proxy';

/** What has become of the requests to one provider, or to several of one name. Counting allocates nothing. */
export class ProviderStats {
  readonly kind: ProviderKind;
  readonly name: string;
  /** The requests that it was given, whatever came of them. */
  requests = 0;
  /** Queued for it, or sent and not yet answered. */
  pending = 0;
  /** Answers with an error status, and requests that could not be delivered or whose session ended. */
  errors = 0;
  timeouts = 0;
  /** Failed at once, because too many were waiting. */
  overloads = 0;
  /** Answers that dispatch could not accept. */
  wrongAnswers = 0;
  /** Whether the last request that ended was a timeout. */
  isSilent = false;
  /** The sessions or proxy entries that count here now. */
  holders = 0;
  releasedAt = 0;
  totalMs = 0;
  readonly buckets = new Float64Array(BOUNDS_MS.length + 1);

  constructor(kind: ProviderKind, name: string) {
    this.kind = kind;
    this.name = name;
  }

  /** To be followed by one of `answered`, `timedOut` and `lost`. */
  asked(): void {
    this.requests++;
    this.pending++;
  }

  answered(milliseconds: number, error: number): void {
    if (error !== 0) this.errors++;
    this.isSilent = false;
    this.#ended(milliseconds);
  }

  /** The wait goes into the histogram, or a provider that answers only its quick requests would look quick. */
  timedOut(milliseconds: number): void {
    this.timeouts++;
    this.isSilent = true;
    this.#ended(milliseconds);
  }

  lost(): void {
    this.errors++;
    this.pending--;
  }

  overloaded(): void {
    this.requests++;
    this.overloads++;
  }

  #ended(milliseconds: number): void {
    this.pending--;
    this.totalMs += milliseconds;
    (this.buckets[bucketOf(milliseconds)] as number)++;
  }
}

/** All that have failed, other than by a timeout. */
export function failuresOf(counts: Pick<ProviderStats, 'errors' | 'overloads' | 'wrongAnswers'>): number {
  return counts.errors + counts.overloads + counts.wrongAnswers;
}
