import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { ROOT } from './root.js';

/** Lets a test see, from outside, what the callbacks were given. Returns the function that makes an entry. */
export function declareJournal(agent) {
  const entries = [];
  agent.scalar(`${ROOT}.99.1`, {
    type: 'OctetString',
    async get() {
      // CleanupSet has no answer, so this request may come in the same read.
      await nextTurn();
      return entries.splice(0).join(';');
    },
  });
  agent.scalar(`${ROOT}.99.2`, { type: 'Integer32', get: () => 0, set: (mark) => agent.log.warn(`mark ${mark}.`) });

  const show = (value) => inspect(value, { breakLength: Number.POSITIVE_INFINITY, sorted: true });
  return (event, ...values) => void entries.push([event, ...values.map(show)].join(' '));
}
