import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../master/config/load.js';
import { DEFAULT_LIMITS, Limits } from '../../master/limits.js';
import { SendQueue } from '../../master/notify/send-queue.js';
import { UdpEndpoint } from '../../master/transport/udp-endpoint.js';
import { settle } from '../support/fake-clock.js';
import { bindLoopback } from '../support/live-rig.js';
import { createRig } from '../support/rig.js';
import { SILENCE } from '../support/scripted-subagent.js';
import { memberRow } from '../support/stored-rows.js';
import { BASE, integer } from '../support/varbinds.js';

const [SLOW, QUICK] = [`${BASE}.1.1`, `${BASE}.2.1`];
/** Of a Get for one of them, and of a Set. */
const [GET_BYTES, SET_BYTES] = [43, 44];

async function rigWith(limits, settings) {
  const rig = await createRig({ limits, ...settings });
  const slow = await rig.serve(`${BASE}.1`, { data: [integer(SLOW)] });
  slow.script = { Get: SILENCE, TestSet: SILENCE };
  return { ...rig, slow };
}

/** What has become of a request while no time has passed. */
async function fate(sent) {
  await settle();
  return sent.replies[0]?.status ?? 'silence';
}

const get = (manager, ...names) => fate(manager.send('Get', names));
const allocate = async (session, name) =>
  (await session.request('IndexAllocate', { choice: 'any', varbinds: [integer(name)] })).error;
const waitingSet = ({ manager }, n) => fate(manager.send('Set', [integer(SLOW, n)]));

// By limit: its value, the last attempt that is within it, what that gives, what the next gives, and the attempt.
const EDGES = {
  messageBytes: [
    484,
    1,
    'noError',
    'silence',
    ({ manager }, n) => {
      const long = `1.3${'.1'.repeat(100)}`;
      return get(manager, long, long, long, long, `1.3${'.1'.repeat(15 + n)}`);
    },
  ],
  varbinds: [3, 3, 'noError', 'tooBig', ({ manager }, n) => get(manager, ...Array(n).fill(QUICK))],
  oidLength: [12, 3, 'noError', 'silence', ({ manager }, n) => get(manager, QUICK + '.1'.repeat(n))],
  pendingRequests: [3, 3, 'silence', 'silence', ({ manager }) => get(manager, SLOW)],
  pendingBytes: [3 * GET_BYTES, 3, 'silence', 'silence', ({ manager }) => get(manager, SLOW)],
  readsPerSubagent: [3, 3, 'silence', 'genErr', ({ manager }) => get(manager, SLOW)],
  readBytesPerSubagent: [3 * GET_BYTES, 3, 'silence', 'genErr', ({ manager }) => get(manager, SLOW)],
  readsPerTarget: [3, 3, 'silence', 'genErr', ({ manager }, n) => get(manager, `${BASE}.9.${n}`)],
  waitingSets: [2, 3, 'silence', 'resourceUnavailable', waitingSet],
  waitingSetBytes: [2 * SET_BYTES, 3, 'silence', 'resourceUnavailable', waitingSet],
  pduBytes: [
    1024,
    1,
    'open',
    'closed',
    async ({ slow }, n) => {
      slow.request('AddAgentCaps', { id: [1, 3, n], description: 'x'.repeat(980 + 4 * n) });
      await settle();
      return slow.connection.isClosed ? 'closed' : 'open';
    },
  ],
  unreadBytes: [
    2,
    2,
    'silence',
    'genErr',
    ({ slow, manager }, n) => {
      slow.connection.backlog = n;
      return get(manager, SLOW);
    },
  ],
  connections: [
    3,
    2,
    false,
    true,
    async ({ connect }) => {
      const connection = connect();
      await settle();
      return connection.isClosed;
    },
  ],
  sessions: [
    3,
    2,
    'open',
    'openFailed',
    ({ slow }) =>
      slow.connection.open().then(
        () => 'open',
        ({ message }) => message,
      ),
  ],
  contexts: [3, 2, 'noError', 'unsupportedContext', ({ slow }, n) => slow.register(BASE, { context: `c${n}` })],
  regions: [3, 2, 'noError', 'processingError', async ({ open }, n) => (await open()).register(`${BASE}.3.${n}`)],
  regionsPerSession: [3, 2, 'noError', 'processingError', ({ slow }, n) => slow.register(`${BASE}.3.${n}`)],
  rangeWidth: [3, 3, 'noError', 'requestDenied', ({ slow }, n) => slow.register(`${BASE}.3.[1-${n}].${n}`)],
  indexes: [3, 3, 'noError', 'processingError', async ({ open }) => allocate(await open(), BASE)],
  indexesPerSession: [3, 3, 'noError', 'processingError', ({ slow }) => allocate(slow, BASE)],
  indexObjects: [3, 3, 'noError', 'processingError', ({ slow }, n) => allocate(slow, `${BASE}.${n}`)],
  capabilitiesPerSession: [
    3,
    3,
    'noError',
    'processingError',
    async ({ slow }, n) => (await slow.request('AddAgentCaps', { id: [1, 3, n], description: '' })).error,
  ],
  // The two communities have four rows.
  rowsPerTable: [
    6,
    2,
    'noError',
    'resourceUnavailable',
    async ({ manager }, n) =>
      (await manager.set(...memberRow(3, `user${n}`).with({ group: 'g', storage: 'volatile', status: 'createAndGo' })))
        .status,
  ],
};

test.each(Object.entries(EDGES))('%s holds at its edge, and refuses at once past it', async (name, edge) => {
  const [value, last, within, past, attempt] = edge;
  const proxy = { subtree: `${BASE}.9`, to: (await bindLoopback()).to, community: 'x' };
  const rig = await rigWith({ [name]: value }, { proxy });
  for (let n = 1; n <= last; n++) expect(await attempt(rig, n)).toBe(within);
  expect(rig.engine.limits.refusals).toEqual(new Map());
  expect(await attempt(rig, last + 1)).toBe(past);
  expect(rig.engine.limits.refusals).toEqual(new Map([[name, 1]]));
});

test.each([
  ['queuedNotifications', 2],
  ['queuedNotificationBytes', 200],
])('%s holds at its edge', (name, value) => {
  const limits = Object.assign(new Limits(), { values: { ...DEFAULT_LIMITS, [name]: value } });
  const queue = new SendQueue(0, limits);
  expect([1, 2, 3].map(() => queue.add({ bytes: 100 }))).toEqual([true, true, false]);
  expect(limits.refusals).toEqual(new Map([[name, 1]]));
});

test('unsentBytes drops requests until the replies have left', async () => {
  let unsent = DEFAULT_LIMITS.unsentBytes;
  const socket = Object.assign(new EventEmitter(), { send() {}, getSendQueueSize: () => unsent });
  const [limits, taken] = [new Limits(), []];
  const receive = (message, { reply }) => reply(taken.push(message));
  new UdpEndpoint(socket, { receive, limits });
  for (const [i, more] of [0, 0, 1, -1].entries()) {
    unsent += more;
    socket.emit('message', i, { address: '127.0.0.1', port: 9 });
    await new Promise(setImmediate);
  }
  expect([taken, limits.refusals.get('unsentBytes')]).toEqual([[0, 1, 3], 1]);
});

test('what has gone makes room again', async () => {
  const { open } = await createRig({ limits: { sessions: 1, regions: 1, indexes: 1, contexts: 2 } });
  for (const context of ['a', 'b']) {
    const session = await open();
    for (const call of ['register', 'unregister', 'register'])
      expect(await session[call](BASE, { context })).toBe('noError');
    expect(await allocate(session, BASE)).toBe('noError');
    session.connection.close();
    await settle();
  }
});

describe('a flood for slow subagents', () => {
  test.each([1, 12])('of which there are %i leaves room for the others, and ends with their answers', async (count) => {
    const { manager, serve, engine } = await createRig({ limits: { pendingRequests: 400, readsPerSubagent: 100 } });
    await serve(`${BASE}.2`, { data: [integer(QUICK)] });
    const slow = [];
    for (let i = 0; i < count; i++) {
      slow.push(Object.assign(await serve(`${BASE}.3.${i}`), { script: { Get: SILENCE } }));
      for (let sent = 0; sent < 400; sent++) manager.send('Get', [`${BASE}.3.${i}.0`]);
    }
    const polls = Array.from({ length: 5 }, () => manager.send('Get', [QUICK]));
    expect(await Promise.all(polls.map(fate))).toEqual(Array(5).fill('noError'));
    expect(engine.dispatcher.backlog.size).toBeLessThan(300);

    for (const answer of slow.flatMap((each) => each.held.splice(0))) answer();
    slow[0].script = {};
    await settle();
    expect(await get(manager, `${BASE}.3.0.0`)).toBe('noError');
    expect(engine.dispatcher.backlog).toMatchObject({ size: 0, bytes: 0 });
  });
});

test('a limit is checked when it is read', async () => {
  await expect(parseConfig('listen: 161\nlimits: { oidLength: 129, sesions: 1 }', 'a.yaml')).rejects.toThrow(
    /did you mean "sessions"\?\n.*from 2 to 128$/,
  );
});

test('the manual has each limit with its default', () => {
  const page = readFileSync(new URL('../../docs/reliability.md', import.meta.url), 'utf8');
  const rows = [...page.split('## Limits')[1].matchAll(/^\| `(\w+)` +\| ([\d,]+)( [KM]iB)? +\|/gm)];
  const value = (digits, unit) => digits.replaceAll(',', '') * ({ ' KiB': 2 ** 10, ' MiB': 2 ** 20 }[unit] ?? 1);
  expect(Object.fromEntries(rows.map(([, name, ...rest]) => [name, value(...rest)]))).toEqual(DEFAULT_LIMITS);
});
