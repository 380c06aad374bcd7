import { randomBytes } from 'node:crypto';
import type { State } from '../state/state.js';

/** RFC 3414 2.2.2: at this count an engine accepts no authenticated message. */
export const LAST_BOOT = 2 ** 31 - 1;
/** RFC 3411 5: an enterprise number with the high bit set, and format 5, which is free octets. */
const ID_PREFIX = Buffer.from('80007ed905', 'hex');
const SALTS_PER_BOOT = 2 ** 32;

interface Identity {
  readonly id: Buffer;
  readonly boots: number;
}

/** This master's snmpEngineID, snmpEngineBoots and snmpEngineTime, and the salts that depend on them. */
export class LocalEngine {
  readonly id: Buffer;
  boots: number;
  readonly #state: State;
  /** Ahead of `boots` while a new count is on its way to the disk. */
  #storedBoots: number;
  #bootedAt = performance.now();
  readonly #firstSalt = randomBytes(4).readUInt32BE();
  #saltsUsed = 0;

  /** Counts this boot. The state must be saved before the engine answers anything. */
  constructor(state: State, configuredId: Buffer | undefined) {
    const stored = state.section(
      'engine',
      restoreIdentity,
      (): Identity => ({ id: this.id, boots: this.#storedBoots }),
    );
    this.id = configuredId ?? stored?.id ?? Buffer.concat([ID_PREFIX, randomBytes(12)]);
    // The count goes on under a new ID, since the old one may come back. Only a spent count starts again.
    const isReset = stored?.boots === LAST_BOOT && !stored.id.equals(this.id);
    this.boots = Math.min((isReset ? 0 : (stored?.boots ?? 0)) + 1, LAST_BOOT);
    this.#storedBoots = this.boots;
    this.#state = state;
  }

  /** Seconds since the boot, by a clock that nobody can set. */
  get time(): number {
    return Math.floor((performance.now() - this.#bootedAt) / 1000);
  }

  /**
   * RFC 3414 8.1.1.1: the boots and a counter, which serves for AES too. No salt comes twice: when half of the
   * counter is used the engine counts another boot, and if that cannot be stored in time there is no salt.
   */
  nextSalt(): Buffer | undefined {
    if (this.#saltsUsed >= SALTS_PER_BOOT / 2 && this.#saltsUsed % 2 ** 20 === 0) this.#bootAgain();
    if (this.#saltsUsed++ >= SALTS_PER_BOOT) return undefined;
    const salt = Buffer.allocUnsafe(8);
    salt.writeUInt32BE(this.boots, 0);
    salt.writeUInt32BE((this.#firstSalt + this.#saltsUsed) % SALTS_PER_BOOT, 4);
    return salt;
  }

  #bootAgain(): void {
    const boots = Math.min(this.boots + 1, LAST_BOOT);
    this.#storedBoots = boots;
    const begin = () => {
      if (boots === this.boots) return;
      this.boots = boots;
      this.#bootedAt = performance.now();
      this.#saltsUsed = 0;
    };
    this.#state.save().then(begin, () => {});
  }
}

function restoreIdentity(stored: unknown): Identity | undefined {
  if (stored === undefined) return undefined;
  const { id, boots } = stored as Identity;
  if (!(id instanceof Uint8Array) || !isEngineId(id) || !Number.isInteger(boots) || boots < 1 || boots > LAST_BOOT)
    throw new RangeError();
  return { id: Buffer.from(id), boots };
}

/** RFC 3411 5, SnmpEngineID. */
export function isEngineId(id: Uint8Array): boolean {
  return id.length >= 5 && id.length <= 32 && !id.every((byte) => byte === 0) && !id.every((byte) => byte === 0xff);
}
