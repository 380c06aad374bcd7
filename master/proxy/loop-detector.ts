import type { Varbind } from '../../sdk/smi/varbind.js';
import { fingerprintOf } from '../message/fingerprint.js';

/** A notification that comes this often from one address, the same down to its sysUpTime, is going round and back. */
const MAX_REPEATS = 20;
/** It is remembered for one to two such periods after it was last forwarded. */
const MEMORY_MS = 2000;
/** With this many traps unsent, a round may take longer than that, so nothing is forgotten. */
const BACKLOG = 1000;
const MAX_REMEMBERED = 262_144;

/** SNMP has no hop count, so a notification that circles among proxies can be told only by its contents. */
export class LoopDetector {
  /** The forwarded traps that have not left yet. */
  unsent = 0;
  #recent = new Map<string, number>();
  #older = new Map<string, number>();
  #turnedAt = 0;

  /** `fromSelf`: it was sent by this master, so that one repeat is proof enough. */
  isLooping(varbinds: readonly Varbind[], address: string, fromSelf: boolean): boolean {
    this.#forgetOld();
    const fingerprint = fingerprintOf(varbinds);
    // Many devices may say the very same, as after a power cut.
    const fromThere = `${fingerprint} ${address}`;
    const repeats = this.#seen(fromThere);
    // What is dropped is not noted, so a device that really repeats itself gets through again after a pause.
    if (repeats >= MAX_REPEATS || (fromSelf && this.#seen(fingerprint) > 0)) return true;
    this.#recent.set(fromThere, repeats + 1).set(fingerprint, 1);
    return false;
  }

  #seen(key: string): number {
    return this.#recent.get(key) ?? this.#older.get(key) ?? 0;
  }

  #forgetOld(): void {
    const now = performance.now();
    if (this.unsent >= BACKLOG) this.#turnedAt = now;
    const age = now - this.#turnedAt;
    if (age <= MEMORY_MS && this.#recent.size < MAX_REMEMBERED) return;
    this.#older = age > 2 * MEMORY_MS ? new Map() : this.#recent;
    this.#recent = new Map();
    this.#turnedAt = now;
  }
}
