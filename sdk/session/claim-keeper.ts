import { type Claim, Refusal } from './claims.js';
import type { Link } from './link.js';

const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 2000;

interface Kept {
  readonly claim: Claim;
  /** The link on which it was granted. */
  heldOn?: Link;
  /** The attempt that the master has yet to answer. */
  pending?: Promise<void>;
  retry?: NodeJS.Timeout;
  reported?: string;
}

/** Keeps a session's claims in force: asks for them on each new link, and again while another subagent has them. */
export class ClaimKeeper {
  readonly #onRefused: (refusal: Error) => void;
  readonly #kept = new Set<Kept>();
  /** Given up before the master answered, so they can only be released once it has. */
  readonly #leaving = new Set<Promise<void>>();
  #link: Link | undefined;

  constructor(onRefused: (refusal: Error) => void) {
    this.#onRefused = onRefused;
  }

  /** Returns the function that gives the claim up. */
  add(claim: Claim): () => void {
    const kept: Kept = { claim };
    this.#kept.add(kept);
    if (this.#link) this.#attempt(kept, this.#link, FIRST_RETRY_MS);
    return () => {
      if (!this.#kept.delete(kept)) return;
      this.#release(kept);
      if (kept.pending) this.#leaving.add(kept.pending);
    };
  }

  /** With no link, the master has forgotten everything. */
  use(link: Link | undefined): void {
    this.#link = link;
    for (const kept of this.#kept) {
      clearTimeout(kept.retry);
      kept.heldOn = undefined;
      if (link) this.#attempt(kept, link, FIRST_RETRY_MS);
    }
  }

  /** Resolves when each claim made so far has been granted or refused once, or the link is lost. */
  async settled(): Promise<void> {
    await Promise.all([...this.#kept].map(({ pending }) => pending));
  }

  #attempt(kept: Kept, link: Link, delay: number): void {
    const granted = () => {
      if (link !== this.#link) return;
      kept.heldOn = link;
      kept.reported = undefined;
      if (!this.#kept.has(kept)) this.#release(kept);
    };
    const refused = (error: Error) => {
      if (link !== this.#link || link.isLost || !this.#kept.has(kept)) return;
      if (error instanceof Refusal && error.mayPass) {
        kept.retry = setTimeout(() => this.#attempt(kept, link, Math.min(2 * delay, LAST_RETRY_MS)), delay).unref();
      }
      if (kept.reported !== error.message) this.#onRefused(error);
      kept.reported = error.message;
    };
    const acquire = async () => {
      // A successor for the same OID would clash with a claim that is still on its way out.
      if (this.#leaving.size > 0) await Promise.all(this.#leaving);
      if (link === this.#link && this.#kept.has(kept)) await kept.claim.acquire(link).then(granted, refused);
    };
    const attempt = acquire().then(() => {
      this.#leaving.delete(attempt);
      if (kept.pending === attempt) kept.pending = undefined;
    });
    kept.pending = attempt;
  }

  #release({ claim, heldOn, retry }: Kept): void {
    clearTimeout(retry);
    // If the link is lost meanwhile, the master releases it.
    if (heldOn) claim.release(heldOn).catch(() => {});
  }
}
