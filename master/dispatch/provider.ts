import { failure, type Outcome, type Registration, type RequestPdu } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { ProviderStats } from '../metrics/provider-stats.js';
import type { Load } from './read-admission.js';
import type { Stride } from './stride.js';

/** What a provider's GetNext and GetBulk can be trusted with. */
export interface ReadAbilities {
  readonly bulk: boolean;
  /** The most varbinds to ask for in one GetBulk. */
  readonly bulkVarbinds: number;
  /** If not, a region is entered with a GetNext. */
  readonly bulkWithInclude: boolean;
  /** If not, an instance that may lie exactly at the start of a search is asked for with a Get. */
  readonly honoursInclude: boolean;
  /** Whether one search range may cover several of its regions. */
  readonly spansRegions: boolean;
}

/** Whoever answers for regions: an AgentX session, or the master's own MIBs. Dispatch trusts none of its answers. */
export interface Provider {
  /** For the log. */
  readonly label: string;
  /** Kept by the provider, except for its wrong answers. */
  readonly stats: ProviderStats;
  /** Kept by dispatch. */
  readonly load: Load;
  readonly abilities: ReadAbilities;
  /** For one that cannot undo: it is sent CommitSet only after the others have committed. */
  readonly commitsLast?: boolean;
  /** Once false, every request is answered with PROVIDER_GONE. */
  readonly isOpen: boolean;
  /** It has closed of its own accord and in good order, so the reads that it leaves unanswered have not failed. */
  readonly hasLeft?: boolean;
  /**
   * Calls `done` exactly once, perhaps before it returns; for CleanupSet, never. A read may be answered for just
   * its first search ranges.
   */
  request(pdu: RequestPdu, transactionId: number, seconds: number, done: (outcome: Outcome) => void): void;
}

export interface Region extends Registration {
  readonly provider: Provider;
  /** How long to wait for an answer: the region's timeout, or else the session's, or else the master's. */
  readonly seconds: number;
  /** Only if the provider's GetBulk ignores the end of a range. */
  readonly stride?: Stride | undefined;
}

// The provider did not answer. Both are a genErr (RFC 2741 7.2.5.1), told from its own by identity.
export const NO_ANSWER = failure(ErrorStatus.genErr);
export const PROVIDER_GONE = failure(ErrorStatus.genErr);

/** RFC 2741 7.2.5: a provider's error as the manager gets it. `positions` are those of the varbinds it was sent. */
export function managerError({ error, index }: Outcome, positions: readonly number[]): Outcome {
  const status = error < 0 || error > ErrorStatus.inconsistentName ? ErrorStatus.genErr : error;
  return failure(status, positions[index - 1] ?? positions[0]);
}
