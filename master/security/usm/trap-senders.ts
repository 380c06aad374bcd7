import { type Credentials, type Keys, localiser } from './keys.js';
import { RemoteClock } from './remote-clock.js';

/** Past this many, the one heard from longest ago is forgotten, and its next trap is taken as its first. */
const MAX_SENDERS = 16_384;

/** What is remembered of the engines that have sent authentic traps. */
export class TrapSenders {
  readonly #clocks = new Map<string, RemoteClock>();
  readonly #localisers = new WeakMap<Credentials, (engineId: Uint8Array) => Keys>();

  keys(credentials: Credentials, engineId: Uint8Array): Keys {
    const localise = this.#localisers.get(credentials) ?? localiser(credentials);
    this.#localisers.set(credentials, localise);
    return localise(engineId);
  }

  isTimely(reading: { readonly engineId: Uint8Array; readonly boots: number; readonly time: number }): boolean {
    const id = reading.engineId.join();
    const clock = this.#clocks.get(id) ?? new RemoteClock();
    this.#clocks.delete(id);
    this.#clocks.set(id, clock);
    if (this.#clocks.size > MAX_SENDERS) this.#clocks.delete(this.#clocks.keys().next().value as string);
    return clock.observe(reading);
  }
}
