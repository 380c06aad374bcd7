import { expect, test, vi } from 'vitest';
import { receivingDispatcher } from '../../../master/manager/receiving-dispatcher.js';
import { receivingEngine } from '../../../master/manager/stateless-engine.js';
import { readUser } from '../../../master/manager/user-argument.js';
import { warningLog } from '../../../master/manager/warning-log.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { settle, useFakeClock } from '../../support/fake-clock.js';
import { keysFor, v3Message } from '../../support/naive-usm.js';
import { ENGINE_ID, userWith } from '../../support/v3-rig.js';
import { toWire } from '../../support/varbinds.js';

const USER = userWith('events', 'sha1');
const KEYS = keysFor(USER, ENGINE_ID);
const USERS = new Map([[USER.name, readUser('user', USER).credentials]]);
const HEAD = [
  ['1.3.6.1.2.1.1.3.0', 'TimeTicks', 0],
  ['1.3.6.1.6.3.1.1.4.1.0', 'ObjectIdentifier', '1.3.1'],
].map(toWire);

/** `takes` sends a trap, which is a replay if its ID and clock have been sent before. */
function receiver() {
  useFakeClock();
  const [taken, warnings] = [[], []];
  const dispatcher = receivingDispatcher({
    engine: receivingEngine(),
    communities: [],
    users: USERS,
    log: warningLog((line) => warnings.push(line)),
    offer: (trap) => taken.push(trap) > 0,
  });
  function takes(id, parts) {
    const sender = { id, engineId: ENGINE_ID, name: USER.name, keys: KEYS, reportable: false, ...parts };
    const trap = v3Message(sender, { type: SnmpType.Trap, requestId: id, varbinds: HEAD });
    dispatcher.receive(trap, { transport: 'udp', address: '127.0.0.1', port: 1 });
    return taken.splice(0).length === 1;
  }
  return { takes, warnings };
}

test.each([
  { boots: 0, time: 0 },
  { boots: 1, time: 1 },
])('a sender whose clock stands at %o is heard for good, and its traps cannot be replayed', (clock) => {
  const { takes } = receiver();
  expect([takes(1, clock), takes(1, clock)]).toEqual([true, true]);
  vi.advanceTimersByTime(151_000);
  expect([1, 2, 2, 3, 1].map((id) => takes(id, clock))).toEqual([false, true, false, true, false]);
});

test('the last 64 traps of such a sender are remembered', () => {
  const { takes } = receiver();
  const clock = { boots: 0, time: 0 };
  for (let id = 1; id <= 65; id++) takes(id, clock);
  vi.advanceTimersByTime(151_000);
  expect([65, 2, 1].map((id) => takes(id, clock))).toEqual([false, false, true]);
});

test('no late trap is taken from a sender whose clock has run, until its next boot', () => {
  const { takes } = receiver();
  takes(100, { boots: 1, time: 1 });
  const latest = { boots: 1, time: 2 };
  for (let id = 1; id <= 65; id++) takes(id, latest);
  vi.advanceTimersByTime(151_000);
  expect([1, 66].map((id) => takes(id, latest))).toEqual([false, false]);
  takes(67, { boots: 2, time: 0 });
  vi.advanceTimersByTime(151_000);
  expect(takes(68, { boots: 2, time: 0 })).toBe(true);
});

test.each([
  ['150 s behind', { boots: 5, time: 850 }, 0, true],
  ['151 s behind', { boots: 5, time: 849 }, 0, false],
  ['1 s behind the last, 150 s later', { boots: 5, time: 999 }, 150, false],
  ['of an earlier boot', { boots: 4, time: 1000 }, 0, false],
  ['of a later boot', { boots: 6, time: 0 }, 0, true],
  ['of the last boot', { boots: 2 ** 31 - 1, time: 0 }, 0, false],
])('a trap %s', async (_, clock, seconds, isTaken) => {
  const { takes, warnings } = receiver();
  takes(1, { boots: 5, time: 1000 });
  vi.advanceTimersByTime(seconds * 1000);
  expect(takes(2, clock)).toBe(isTaken);
  await settle();
  expect(warnings).toEqual(isTaken ? [] : [expect.stringContaining('its sender has restarted without counting')]);
});

test.each(['', '1234', '0000000000'])('the warning about a trap from the engine "%s" blames that ID', async (hex) => {
  const { takes, warnings } = receiver();
  expect(takes(1, { engineId: Buffer.from(hex, 'hex'), boots: 1, time: 1 })).toBe(false);
  await settle();
  expect(warnings).toEqual([expect.stringContaining('the trap of user "events" has no valid engine ID')]);
});
