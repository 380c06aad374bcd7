import type { UsmParameters } from '../../message/v3-message.js';
import { type Credentials, type Keys, localiser } from './keys.js';
import { RemoteClock } from './remote-clock.js';

/** Past this many, the one heard from longest ago is forgotten, and its next trap is taken as its first. */
const MAX_SENDERS = 16_384;
const MAX_DIGESTS = 64;
/** As many as a number holds. */
const KEPT_DIGEST_BYTES = 6;

interface TrapSender {
  readonly clock: RemoteClock;
  /** Of the last traps that bore the clock's latest reading. */
  readonly digests: number[];
  /** Its time has been seen to advance since its last boot. */
  isRunning: boolean;
}

/** What is remembered of the engines that have sent authentic traps. */
export class TrapSenders {
  readonly #senders = new Map<string, TrapSender>();
  readonly #localisers = new WeakMap<Credentials, (engineId: Uint8Array) => Keys>();

  keys(credentials: Credentials, engineId: Uint8Array): Keys {
    const localise = this.#localisers.get(credentials) ?? localiser(credentials);
    this.#localisers.set(credentials, localise);
    return localise(engineId);
  }

  /**
   * RFC 3414 3.2 (7b), for an authentic trap. Some senders, gosnmp for one, give all traps the same boots and time, so
   * by the clock alone they would be late from 150 s on. For them it is the digest that tells a replay.
   */
  isTimely(trap: UsmParameters): boolean {
    const sender = this.#heardFrom(trap.engineId);
    const { clock, digests } = sender;
    const [wasLatest, wasThisBoot] = [clock.isLatest(trap), digests.length > 0 && clock.boots === trap.boots];
    const isInWindow = clock.observe(trap);
    if (!clock.isLatest(trap)) return isInWindow;
    if (!wasLatest) {
      sender.isRunning = wasThisBoot;
      digests.length = 0;
    }
    if (sender.isRunning && !isInWindow) return false;
    const digest = trap.digest.readUIntBE(0, KEPT_DIGEST_BYTES);
    if (digests.includes(digest)) return isInWindow;
    if (digests.push(digest) > MAX_DIGESTS) digests.shift();
    return true;
  }

  #heardFrom(engineId: Uint8Array): TrapSender {
    const id = engineId.join();
    const sender = this.#senders.get(id) ?? { clock: new RemoteClock(), digests: [], isRunning: false };
    this.#senders.delete(id);
    this.#senders.set(id, sender);
    if (this.#senders.size > MAX_SENDERS) this.#senders.delete(this.#senders.keys().next().value as string);
    return sender;
  }
}
