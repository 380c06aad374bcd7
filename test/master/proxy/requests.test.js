import { once } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';
import { bindLoopback, createLiveRig } from '../../support/live-rig.js';
import { answered, failed } from '../../support/memory-manager.js';
import { readCommunityMessage, startScriptedPeer, startStreamPeer } from '../../support/scripted-peer.js';
import { refuseWith } from '../../support/scripted-subagent.js';
import { createV3Rig, ENGINE_ID, OPS, SYS_NAME } from '../../support/v3-rig.js';
import { BASE, column, integer } from '../../support/varbinds.js';

const MOUNT = `${BASE}.1`;
const DATA = column(MOUNT, 4);
const NAMES = DATA.map(([name]) => name);
const [FIRST] = NAMES;
const OTHER = `${BASE}.2`;

/** Serves DATA, one varbind for each name, and takes any set. */
function device({ type, varbinds }) {
  if (type === 'Set') return {};
  const find = (name) => DATA.find(([each]) => (type === 'Get' ? each === name : each > name));
  return { varbinds: varbinds.map(([name]) => find(name) ?? [name, type === 'Get' ? 'NoSuchObject' : 'EndOfMibView']) };
}

async function mount(answer, entry = {}, settings = {}) {
  const peer = await startScriptedPeer(answer);
  const proxy = [{ subtree: MOUNT, to: peer.to, community: 'far', timeout: 20, ...entry }];
  return { peer, ...(await createLiveRig({ proxy, ...settings })) };
}

const WITHOUT_PROXIES = await parseConfig(
  '{ listen: 1161, communities: { name: private, read: all, write: all } }',
  'agentxd.yaml',
);

describe('a device with small messages', () => {
  test('is asked again for fewer names', async () => {
    const { manager } = await mount((asked) => (asked.varbinds.length > 1 ? { status: 'tooBig' } : device(asked)));
    expect(await manager.get(...NAMES)).toEqual(answered(...DATA));
  });

  test.each([{ status: 'tooBig' }, { varbinds: [] }])('is walked although GetBulk gets %j', async (outcome) => {
    const { manager } = await mount((asked) => (asked.type === 'GetBulk' ? outcome : device(asked)));
    expect(await manager.walk(MOUNT, 10)).toEqual(DATA);
  });

  test('gives tooBig if even one name is too much', async () => {
    const { manager } = await mount(() => ({ status: 'tooBig' }));
    expect(await manager.get(FIRST)).toEqual({ ...failed('tooBig', 0), varbinds: [] });
  });
});

test('a noSuchName without an index is for the only name', async () => {
  const { manager } = await mount(() => ({ status: 'noSuchName' }), { version: 'v1' });
  expect(await manager.values(FIRST)).toEqual(['NoSuchObject']);
});

test.each([
  ['repeats the name', ([name]) => integer(name)],
  ['goes back', () => integer(FIRST)],
  ['leaves the subtree backwards', () => integer('1.3.6.1.2.1.1.1.0')],
])('a target that %s fails the request after one question', async (_, answer) => {
  const { manager, peer } = await mount(({ varbinds }) => ({ varbinds: varbinds.map(answer) }));
  expect(await manager.getNext(NAMES[1])).toMatchObject(failed('genErr', 1));
  expect(await manager.getBulk(0, 50, NAMES[1])).toMatchObject(failed('genErr', 1));
  expect(peer.received).toHaveLength(2);
});

test.each([-1, 19])('the error-status %d, which SNMP does not have, is passed on as genErr', async (status) => {
  const { manager } = await mount(() => ({ status, index: 1 }));
  expect(await manager.get(FIRST)).toMatchObject(failed('genErr', 1));
  expect(await manager.set(DATA[0])).toMatchObject(failed('genErr', 1));
});

test('a silent target delays only its own requests', async () => {
  const { manager, peer, serve } = await mount();
  await serve(OTHER, { data: column(OTHER, 1) });
  const slow = manager.send('Get', [FIRST]);
  const [asked] = await peer.until(1);
  expect(await manager.values(`${OTHER}.1`)).toEqual([1]);
  expect(await manager.set(integer(`${OTHER}.1`))).toMatchObject({ status: 'noError' });
  expect(slow.replies).toEqual([]);
  asked.send(asked.response(device(asked)));
  expect(await slow.reply()).toEqual(answered(DATA[0]));
});

test('a dead target gives genErr for a read and undoFailed for a set, and the log has no community', async () => {
  const { manager, warnings, peer } = await mount(undefined, { timeout: 0.02, community: 'hush' });
  expect(await manager.get(SYS_NAME, FIRST)).toMatchObject(failed('genErr', 2));
  expect(await manager.set(DATA[0])).toMatchObject(failed('undoFailed', 0));
  expect(warnings[0]).toContain(`no answer from ${peer.to}`);
  expect(warnings.join()).not.toContain('hush');
});

test('a set whose repeat is refused gives undoFailed, since its first attempt may have taken effect', async () => {
  let attempts = 0;
  const { manager } = await mount(() => ++attempts > 1 && { status: 'inconsistentValue', index: 1 }, {
    timeout: 0.01,
    retries: 255,
  });
  expect(await manager.set(DATA[0])).toMatchObject(failed('undoFailed', 0));
});

test('so does one that is repeated at once, because its connection was lost', async () => {
  let attempts = 0;
  const { port } = await startStreamPeer((bytes, socket) => {
    if (++attempts === 1) socket.destroy();
    else socket.end(readCommunityMessage(bytes).response({ status: 'inconsistentValue', index: 1 }));
  });
  const { manager } = await mount(undefined, { to: `tcp:127.0.0.1:${port}`, retries: 1 });
  expect([await manager.set(DATA[0]), attempts]).toMatchObject([failed('undoFailed', 0), 2]);
});

test.each([
  ['subtree', {}],
  ['context', { subtree: undefined, context: 'far' }],
])('a set that is at the device when a reload removes its %s gives undoFailed', async (_, entry) => {
  const communities = [{ name: 'private', write: 'all', read: 'all', context: entry.context }];
  const { manager, peer, engine } = await mount(undefined, entry, { communities });
  const { reply } = manager.send('Set', [DATA[0]]);
  await peer.until(1);
  engine.configure(WITHOUT_PROXIES);
  expect(await reply()).toMatchObject(failed('undoFailed', 0));
});

test('views hold for what is proxied', async () => {
  const views = { part: { include: [MOUNT], exclude: [NAMES[1]] } };
  const communities = [{ name: 'private', read: 'part', write: 'part', context: 'far' }];
  const { manager, peer } = await mount(device, { subtree: undefined, context: 'far' }, { views, communities });
  expect(await manager.values(NAMES[1])).toEqual(['NoSuchObject']);
  expect(await manager.set(DATA[1])).toMatchObject(failed('noAccess', 1));
  expect(peer.received).toEqual([]);
  expect(await manager.walk(MOUNT, 10)).toEqual(DATA.toSpliced(1, 1));
});

describe("a set that is also a subagent's", () => {
  async function start(answer) {
    const rig = await mount(answer);
    const subagent = await rig.serve(OTHER);
    return { ...rig, subagent, set: () => rig.manager.set(DATA[0], integer(`${OTHER}.1`)) };
  }

  test('reaches the device after the subagent has committed', async () => {
    let phases;
    const { subagent, set } = await start(() => {
      phases = subagent.types;
      return {};
    });
    expect(await set()).toMatchObject({ status: 'noError' });
    expect(phases).toEqual(['TestSet', 'CommitSet']);
  });

  test.each([
    ['TestSet', 'wrongValue'],
    ['CommitSet', 'commitFailed'],
  ])('never reaches the device if %s fails', async (phase, status) => {
    const { subagent, set, peer } = await start(device);
    subagent.script[phase] = refuseWith(status, 1);
    expect(await set()).toMatchObject(failed(status, 2));
    expect(peer.received).toEqual([]);
  });

  test('is undone, and never reaches the device, if a reload has removed the mount by then', async () => {
    const { subagent, set, peer, engine } = await start(device);
    subagent.script.CommitSet = () => void engine.configure(WITHOUT_PROXIES);
    expect(await set()).toMatchObject(failed('genErr', 1));
    expect([subagent.types, peer.received]).toEqual([['TestSet', 'CommitSet', 'UndoSet'], []]);
  });

  test('is undone if the device refuses', async () => {
    const { subagent, set } = await start(() => ({ status: 'wrongValue', index: 1 }));
    expect(await set()).toMatchObject(failed('wrongValue', 1));
    expect(subagent.types).toEqual(['TestSet', 'CommitSet', 'UndoSet']);
  });
});

test('an authentic set that is replayed from another port runs once', async () => {
  const { peer, login, managerWith } = await mount(device);
  const { wrap } = login(OPS);
  let recorded;
  const format = { wrap: (pdu) => (recorded ??= wrap(pdu)), unwrap: () => ({ error: 0, index: 0, varbinds: [] }) };
  for (const port of [50_001, 50_002]) await managerWith({ format, port }).set(DATA[0]);
  expect(peer.received.map(({ type }) => type)).toEqual(['Set']);
});

test("an entry for one of an engine's contexts outranks an earlier one for all", async () => {
  const peer = await startScriptedPeer(device);
  const entry = { engineId: '80007ed905aa', to: peer.to };
  const proxy = [
    { ...entry, community: 'all' },
    { ...entry, community: 'one', context: 'one' },
  ];
  const { login } = await createLiveRig({ proxy, users: [{ ...OPS, context: '*' }] });
  for (const [i, context] of ['one', 'two'].entries()) {
    login(OPS, { context, contextEngineId: Buffer.from(entry.engineId, 'hex') }).send('Get', [FIRST]);
    await peer.until(i + 1);
  }
  expect(peer.received.map(({ community }) => community)).toEqual(['one', 'all']);
});

test.each([
  [{ engineId: ENGINE_ID.toString('hex') }, '"engineId" is this master\'s own'],
  [{ subtree: '1.3.6.1.2.1.1.5' }, 'is already served by'],
])('the master does not start with %j', async (entry, message) => {
  await expect(createV3Rig({ proxy: [{ to: '127.0.0.1', community: 'far', ...entry }] })).rejects.toThrow(message);
});

describe.each([
  ['to itself', [0.2]],
  ['between two masters', [0.2, 0.2]],
  ['between two masters, of which the second gives up first', [20, 0.2]],
])('a loop %s', (_, timeouts) => {
  test.each([
    ['Get', 'genErr'],
    ['GetNext', 'genErr'],
    ['GetBulk', 'genErr'],
    ['Set', 'undoFailed'],
  ])('ends a %s with %s after one round', async (type, status) => {
    const sockets = await Promise.all(timeouts.map(() => bindLoopback()));
    let messages = 0;
    const rigs = [];
    for (const [i, timeout] of timeouts.entries()) {
      const proxy = [{ subtree: MOUNT, to: sockets.at(i - 1).to, community: 'private', timeout, retries: 0 }];
      const socket = sockets[i].on('message', () => messages++);
      rigs.push(await createLiveRig({ proxy }, { socket, fakeClock: true }));
    }
    /** The short timeouts pass only when the request has come round, however long that takes. */
    async function ask(...request) {
      const cameRound = once(sockets[0], 'message');
      const { reply } = rigs[0].manager.send(...request);
      await cameRound;
      await vi.advanceTimersByTimeAsync(300);
      return reply();
    }
    expect(await ask(type, [DATA[0]], type === 'GetBulk' ? { index: 5 } : {})).toMatchObject({ status });
    // A second request takes as long as a round of the first would, had it lived on.
    expect(await ask('Get', [NAMES[1]])).toMatchObject(failed('genErr', 1));
    expect(messages).toBe(2 * timeouts.length);
  });
});

test('a loop that lengthens the name ends at the longest', async () => {
  const socket = await bindLoopback();
  const proxy = [{ subtree: MOUNT, remoteSubtree: `${MOUNT}.1`, to: socket.to, community: 'private', timeout: 20 }];
  const { manager } = await createLiveRig({ proxy }, { socket });
  expect(await manager.get(FIRST)).toMatchObject(failed('genErr', 1));
  expect(await manager.getNext(MOUNT)).toMatchObject(failed('genErr', 1));
});
