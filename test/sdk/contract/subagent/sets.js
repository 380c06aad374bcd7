import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { SnmpError } from 'agentxd/sdk';
import { ROOT } from './root.js';

/** Values that make a set of 5.1 or 5.2 fail, by phase. */
export const FAILS = { test: 91, set: 92, undo: 93 };

/** snmpd sends a request again after a second. */
const SLOWER_THAN_RESEND_MS = 1200;

export function declareSets(agent, note) {
  declarePhased(agent, note, `${ROOT}.5.1`, 'a');
  declarePhased(agent, note, `${ROOT}.5.2`, 'b');

  agent.scalar(`${ROOT}.5.3`, { type: 'Integer32', get: () => 0 });
  agent.scalar(`${ROOT}.5.4`, {
    type: 'DisplayString',
    size: [1, 20],
    get: () => 'before',
    test(status) {
      if (status !== 'accepted') throw new SnmpError(status);
    },
    set: (value) => note('set', value),
  });

  const low = declareLimit(agent, `${ROOT}.5.5`, 10);
  const high = declareLimit(agent, `${ROOT}.5.6`, 20);
  agent.testSet((set) => {
    if (low.after(set) > high.after(set)) throw new SnmpError('inconsistentValue', { blame: `${ROOT}.5.6.0` });
  });

  const slowly = (phase) => async (value) => {
    note(phase, value);
    await sleep(SLOWER_THAN_RESEND_MS);
  };
  agent.scalar(`${ROOT}.5.7`, {
    type: 'Integer32',
    get: () => 0,
    test: slowly('test'),
    set: slowly('set'),
    cleanup: (value) => note('cleanup', value),
  });
}

function declarePhased(agent, note, oid, name) {
  let attempted;
  agent.scalar(oid, {
    type: 'Integer32',
    range: [0, 99],
    get: () => 0,
    async test(value) {
      note(`test ${name}`, await nextTurn(value));
      if (value === FAILS.test) throw new SnmpError('inconsistentValue');
    },
    async set(value) {
      attempted = await nextTurn(value);
      note(`set ${name}`, value);
      if (value === FAILS.set) throw new Error('the commit fails');
    },
    undo(previous) {
      note(`undo ${name}`, previous);
      if (attempted === FAILS.undo) throw new Error('the undo fails');
    },
    cleanup: () => note(`cleanup ${name}`),
  });
}

function declareLimit(agent, oid, first) {
  let limit = first;
  const scalar = agent.scalar(oid, {
    type: 'Integer32',
    get: () => limit,
    set(value) {
      limit = value;
    },
  });
  return { after: (set) => set.value(scalar) ?? limit };
}
