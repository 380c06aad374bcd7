import { createHash } from 'node:crypto';
import { FieldWriter } from '../../sdk/agentx/field-writer.js';
import { failure, type Outcome, success } from '../../sdk/agentx/pdu.js';
import type { Incoming } from '../message/incoming.js';

/** Longer than managers go on retransmitting. */
const REMEMBER_MS = 60_000;
const MAX_REMEMBERED = 16_384;

interface Remembered {
  readonly fingerprint: string;
  /** Undefined while the set runs. */
  result?: { readonly error: number; readonly index: number; readonly expiresAt: number };
}

/** Recognises a set that a manager has sent again, so that it runs once and gets the same answer. */
export class SetMemory {
  /** Oldest first. */
  readonly #sets = new Map<string, Remembered>();
  readonly #writer = new FieldWriter();

  /** Resolves to undefined for a repeat of a set that is still running: its reply will serve for both. */
  async once(request: Incoming, perform: () => Promise<Outcome>): Promise<Outcome | undefined> {
    const { sender, principal, contextEngineId, context, pdu } = request;
    const key = `${sender.transport} ${sender.address} ${sender.port} ${pdu.requestId} ${principal.model} ${principal.name} ${contextEngineId?.join()} ${context}`;
    this.#writer.varbinds(pdu.varbinds);
    const fingerprint = createHash('sha256').update(this.#writer.take()).digest('base64');

    const earlier = this.#sets.get(key);
    if (earlier?.fingerprint === fingerprint) {
      const { result } = earlier;
      if (!result) return undefined;
      if (performance.now() < result.expiresAt)
        return result.error ? failure(result.error, result.index) : success(pdu.varbinds);
    }

    const remembered: Remembered = { fingerprint };
    this.#sets.delete(key);
    this.#forgetOld();
    this.#sets.set(key, remembered);
    const outcome = await perform();
    remembered.result = { error: outcome.error, index: outcome.index, expiresAt: performance.now() + REMEMBER_MS };
    return outcome;
  }

  #forgetOld(): void {
    const now = performance.now();
    for (const [key, { result }] of this.#sets) {
      if (!result) continue;
      if (result.expiresAt > now && this.#sets.size < MAX_REMEMBERED) return;
      this.#sets.delete(key);
    }
  }
}
