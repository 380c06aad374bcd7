import { randomBytes } from 'node:crypto';
import type { State } from '../state/state.js';

/** RFC 3414 2.2.2: at this count an engine accepts no authenticated message. */
export const LAST_BOOT = 2 ** 31 - 1;
/** RFC 3411 5: an enterprise number with the high bit set, and format 5, which is free octets. */
const ID_PREFIX = Buffer.from('80007ed905', 'hex');
/** RFC 5343 3.1: stands for whichever engine receives it, so no engine may have it. */
export const LOCAL_ENGINE_ID = Buffer.from('8000000006', 'hex');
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
  readonly #saltsPerBoot: number;
  #saltsUsed = 0;
  #isBootingAgain = false;

  /** Counts this boot, above the stored ones and `earlierBoots`. The state must be saved before the engine answers anything. */
  constructor(state: State, configuredId: Buffer | undefined, saltsPerBoot = SALTS_PER_BOOT, earlierBoots = 0) {
    const stored = state.section(
      'engine',
      restoreIdentity,
      (): Identity => ({ id: this.id, boots: this.#storedBoots }),
    );
    this.id = configuredId ?? stored?.id ?? Buffer.concat([ID_PREFIX, randomBytes(12)]);
    // The count goes on under a new ID, since the old one may come back. Only a spent count starts again.
    const isReset = stored?.boots === LAST_BOOT && !stored.id.equals(this.id);
    this.boots = Math.min(Math.max(isReset ? 0 : (stored?.boots ?? 0), earlierBoots) + 1, LAST_BOOT);
    this.#storedBoots = this.boots;
    this.#state = state;
    this.#saltsPerBoot = saltsPerBoot;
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
    if (this.#saltsUsed >= this.#saltsPerBoot / 2) this.#bootAgain();
    if (this.#saltsUsed++ >= this.#saltsPerBoot) return undefined;
    const salt = Buffer.allocUnsafe(8);
    salt.writeUInt32BE(this.boots, 0);
    salt.writeUInt32BE((this.#firstSalt + this.#saltsUsed) % SALTS_PER_BOOT, 4);
    return salt;
  }

  async #bootAgain(): Promise<void> {
    if (this.#isBootingAgain || this.boots === LAST_BOOT) return;
    this.#isBootingAgain = true;
    this.#storedBoots = this.boots + 1;
    try {
      await this.#state.save();
      this.boots = this.#storedBoots;
      this.#bootedAt = performance.now();
      this.#saltsUsed = 0;
    } catch {
      // The next salt tries again.
    }
    this.#isBootingAgain = false;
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
  const isAll = (value: number) => id.every((byte) => byte === value);
  return id.length >= 5 && id.length <= 32 && !isAll(0) && !isAll(0xff) && !LOCAL_ENGINE_ID.equals(id);
}
