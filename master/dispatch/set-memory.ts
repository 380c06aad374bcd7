import type { Outcome } from '../../sdk/agentx/pdu.js';
import { fingerprintOf } from '../message/fingerprint.js';
import type { Incoming } from '../message/incoming.js';
import { TIME_WINDOW } from '../security/usm/remote-clock.js';

/** Longer than managers go on retransmitting. */
const RETRANSMISSION_MS = 60_000;
/** The longest that one SNMPv3 message can be timely. */
const REPLAY_MS = (2 * TIME_WINDOW + 1) * 1000;
const MAX_REMEMBERED = 16_384;
/** To find its oldest entry, a Map steps over all that were deleted, so that is not done for each set. */
const SWEEP_EVERY = 256;

type Status = Pick<Outcome, 'error' | 'index'>;

/** Recognises a set that has come before, so that it runs once and gets the same answer. */
export class SetMemory {
  readonly #retransmissions = new RecentSets(RETRANSMISSION_MS);
  readonly #replays = new RecentSets(REPLAY_MS);

  /** Resolves to undefined for a repeat of a set that is still running: its reply will serve for both. */
  async once(request: Incoming, perform: () => Promise<Outcome>): Promise<Outcome | undefined> {
    const { sender, principal, contextEngineId, context, pdu, digest } = request;
    const source = [sender.transport, sender.address, sender.port, principal.model, principal.name];
    const key = JSON.stringify([...source, pdu.requestId, contextEngineId?.join(), context]);
    const fingerprint = fingerprintOf(pdu.varbinds);
    const fromSource = () => this.#retransmissions.once(key, fingerprint, perform);
    // An authentic message that was recorded can come again from anywhere, and a key must not be changed twice.
    const status = await (digest ? this.#replays.once(digest.join(), fingerprint, fromSource) : fromSource());
    return status && { error: status.error, index: status.index, varbinds: pdu.varbinds };
  }
}

interface Remembered {
  readonly fingerprint: string;
  status?: Status;
  /** Undefined while the set runs. */
  expiresAt?: number;
}

class RecentSets {
  readonly #milliseconds: number;
  /** Oldest first. */
  readonly #sets = new Map<string, Remembered>();
  #added = 0;

  constructor(milliseconds: number) {
    this.#milliseconds = milliseconds;
  }

  async once(
    key: string,
    fingerprint: string,
    perform: () => Promise<Status | undefined>,
  ): Promise<Status | undefined> {
    const earlier = this.#sets.get(key);
    const isRepeat =
      earlier?.fingerprint === fingerprint && performance.now() < (earlier.expiresAt ?? Number.POSITIVE_INFINITY);
    if (isRepeat) return earlier.status;

    const remembered: Remembered = { fingerprint };
    this.#sets.delete(key);
    if (++this.#added % SWEEP_EVERY === 0) this.#forgetOld();
    this.#sets.set(key, remembered);
    const status = await perform();
    remembered.status = status && { error: status.error, index: status.index };
    remembered.expiresAt = performance.now() + this.#milliseconds;
    return remembered.status;
  }

  #forgetOld(): void {
    const now = performance.now();
    for (const [key, { expiresAt }] of this.#sets) {
      if (expiresAt === undefined) continue;
      if (expiresAt > now && this.#sets.size <= MAX_REMEMBERED) return;
      this.#sets.delete(key);
    }
  }
}
