import { LocalEngine } from '../security/local-engine.js';
import { State } from '../state/state.js';
import type { TrapEngine } from './v3-dialect.js';

// Peers refuse an engine whose boots and time go back (RFC 3414 3.2 (7)). With nothing stored, the calendar keeps them
// going forward from one run to the next.

const EPOCH = Date.UTC(2020, 0);
const calendarSeconds = () => Math.max(1, Math.floor((Date.now() - EPOCH) / 1000));

/** For a receiver of informs. Each start is a new boot, so nothing from before it can be replayed. */
export function receivingEngine(id: Buffer | undefined): LocalEngine {
  const engine = new LocalEngine(new State(), id);
  engine.boots = calendarSeconds();
  return engine;
}

/** For a sender of traps. All share one boot, so that several processes can send under one ID at once. */
export function sendingEngine(id: Buffer | undefined): TrapEngine {
  const engine = receivingEngine(id);
  return {
    id: engine.id,
    boots: 1,
    get time() {
      return calendarSeconds();
    },
    nextSalt: () => engine.nextSalt(),
  };
}
