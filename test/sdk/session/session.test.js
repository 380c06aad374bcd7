import { beforeEach, describe, expect, test, vi } from 'vitest';
import { PduType } from '../../../sdk/agentx/pdu.js';
import { deferred, never, ROOT, readPdu, show, testSetPdu, useFakeClock } from '../support/objects.js';
import { ScriptedMaster, settle, startSession } from '../support/scripted-master.js';

const VALUE = `${ROOT}.1.0`;
const declare = (agent, more) => agent.scalar(`${ROOT}.1`, { type: 'Integer32', get: () => 1, ...more });
const scripted = (script) => Object.assign(new ScriptedMaster(), { script });
const startWith = (more, master) => startSession((agent) => void declare(agent, more), master);

async function pass(ms) {
  await vi.advanceTimersByTimeAsync(ms);
  await settle();
}

beforeEach(() => useFakeClock());

describe('registration', () => {
  test("waits for the end of setup, and takes the subagent's defaults", async () => {
    const master = new ScriptedMaster();
    const setup = async (agent) => {
      declare(agent, { timeout: 9 });
      agent.scalar(`${ROOT}.2`, { type: 'Integer32', get: () => 1 }).dispose();
      await settle();
      expect(master.heard).toEqual(['Open']);
    };
    const { events } = await startSession(setup, master, { context: 'ups', priority: 5, timeout: 2 });
    expect(master.pdus).toMatchObject([
      { description: 'test (agentxd SDK)', timeout: 2 },
      { context: 'ups', priority: 5, timeout: 9 },
    ]);
    expect(events).toEqual(['open']);
  });

  test('of a duplicate is reported once and tried until it is free', async () => {
    const master = new ScriptedMaster();
    master.regions.add('.1');
    const { session, logged } = await startWith({}, master);
    const refused = vi.fn();
    session.on('refused', refused);
    await pass(4000);
    expect(refused.mock.calls).toEqual([[expect.objectContaining({ code: 263 })]]);
    expect(logged).toEqual([expect.stringContaining(`warn: cannot register ${ROOT}.1: duplicateRegistration`)]);
    master.regions.clear();
    await pass(2000);
    expect([...master.regions]).toEqual(['.1']);
  });

  test.each(['duplicateRegistration', 'requestDenied'])('that met %s is never unregistered', async (refusal) => {
    const { master, agent } = await startSession();
    master.script = () => refusal;
    const handle = declare(agent);
    await pass(refusal === 'requestDenied' ? 4000 : 0);
    handle.dispose();
    await pass(900);
    expect(master.heard).toEqual(['Open', 'Register .1']);
  });

  test('that is replaced before the master has answered does not clash with itself', async () => {
    const { master, agent, logged } = await startSession();
    declare(agent).dispose();
    declare(agent).dispose();
    declare(agent);
    await settle();
    expect([master.heard, logged]).toEqual([['Open', 'Register .1', 'Unregister .1', 'Register .1'], []]);
  });
});

describe('requests', () => {
  test("are answered under their own IDs and byte order, even if those collide with the session's", async () => {
    const { master, agent } = await startWith();
    master.script = () => 'silence';
    const notified = vi.fn();
    agent.notify(ROOT).then(notified);
    await master.send(readPdu('Get', [VALUE]), { packetId: 3, transactionId: 8 });
    expect(master.responses).toMatchObject([{ packetId: 3, transactionId: 8, bigEndian: false, error: 0 }]);
    expect(notified).not.toHaveBeenCalled();
  });

  test('that snmpd sends again run once', async () => {
    const slow = deferred();
    const callbacks = { get: vi.fn(() => slow.promise), test: vi.fn(), set: vi.fn(), cleanup: vi.fn() };
    const { master } = await startWith(callbacks);
    const twice = async (pdu, packetId) => {
      await master.send(pdu, { packetId });
      await master.send(pdu, { packetId });
    };
    await twice(readPdu('Get', [VALUE]), 1);
    await twice(testSetPdu({ [VALUE]: 2 }), 2);
    slow.resolve(1);
    await twice({ type: PduType.CommitSet }, 3);
    await twice({ type: PduType.CleanupSet }, 4);
    expect(Object.values(callbacks).map(({ mock }) => mock.calls.length)).toEqual([2, 1, 1, 1]);
    expect(master.responses.map(({ packetId, error }) => [packetId, error]).sort()).toEqual(
      [1, 2, 3].map((id) => [id, 0]),
    );
  });

  test("that fail carry their names as NULL, for OpenBSD's master", async () => {
    const { master } = await startWith({ get: () => 'x' });
    await master.send(readPdu('Get', ['1.3', VALUE]));
    expect(master.responses).toMatchObject([
      { error: 5, index: 2, varbinds: [{ name: [1, 3], type: 5 }, { type: 5 }] },
    ]);
  });

  test('that are malformed or for another session are refused, and the session goes on', async () => {
    const { master } = await startWith();
    master.channel.write(Buffer.from(`01630000${'00'.repeat(16)}01120000${'00'.repeat(16)}`, 'hex'));
    await master.send(readPdu('Get', [VALUE]), { sessionId: 99 });
    await master.send(readPdu('Get', [VALUE]));
    expect(master.responses.map(show)).toEqual(['parseError at 0', 'notOpen at 0', ['.1.0 = 1']]);
  });
});

describe('the loss of the master', () => {
  test('is followed by regions and capabilities within 250 ms of its return, without a second setup', async () => {
    const setup = vi.fn((agent) => {
      declare(agent);
      agent.capabilities(ROOT, 'kept');
      agent.capabilities(`${ROOT}.7`, 'withdrawn').dispose();
    });
    const { master, events, logged } = await startSession(setup);
    master.isDown = true;
    await master.drop();
    await pass(60_000);
    master.isDown = false;
    await pass(250);
    expect(master.heard).toEqual(['Open', 'AddAgentCaps', 'Register .1']);
    expect(events).toEqual(['open', 'connecting: the master closed the connection', 'open']);
    expect([setup.mock.calls.length, logged.length]).toEqual([1, 3]);
  });

  test('is noticed by a ping after 5 s of silence, and given up on after 15 s', async () => {
    const { master, events } = await startSession();
    await pass(5000);
    master.script = () => 'silence';
    await pass(14_000);
    expect([master.heard, events]).toEqual([['Open', 'Ping', 'Ping'], ['open']]);
    await pass(1000);
    expect(events.at(-1)).toBe('connecting: the master does not answer');
    master.script = () => undefined;
    await pass(250);
    expect(events.at(-1)).toBe('open');
  });

  test('is noticed by notOpen', async () => {
    const { events } = await startSession(
      undefined,
      scripted((line) => (line === 'Ping' ? 'notOpen' : undefined)),
    );
    await pass(5000);
    expect(events.at(-1)).toBe('connecting: the master no longer knows the session');
  });

  test('may come as a Close, which is answered', async () => {
    const { master, events } = await startSession();
    await master.send({ type: PduType.Close, reason: 6 });
    expect(master.responses.map(show)).toEqual([[]]);
    expect(events.at(-1)).toBe('connecting: the master closed the session (byManager)');
  });

  test.each([
    [[], ['cleanup']],
    [['CommitSet'], [2, 1, 'cleanup']],
    [
      ['CommitSet', 'CleanupSet'],
      [2, 'cleanup'],
    ],
  ])('after TestSet and %j leads to %j (RFC 2741 7.3.1)', async (phases, expected) => {
    const trace = [];
    const { master } = await startWith({ set: (value) => trace.push(value), cleanup: () => trace.push('cleanup') });
    await master.send(testSetPdu({ [VALUE]: 2 }));
    for (const phase of phases) await master.send({ type: PduType[phase] });
    await master.drop();
    expect(trace).toEqual(expected);
  });

  test('in the middle of a commit undoes it once it has returned', async () => {
    const slow = deferred();
    const set = vi.fn(() => slow.promise);
    const { master, logged } = await startWith({ set });
    await master.send(testSetPdu({ [VALUE]: 2 }));
    await master.send({ type: PduType.CommitSet });
    await master.drop();
    expect(set).toHaveBeenCalledTimes(1);
    slow.resolve();
    await settle();
    expect(set.mock.calls.map(([value, { signal }]) => [value, signal.aborted])).toEqual([
      [2, true],
      [1, false],
    ]);
    expect(logged.filter((line) => line.startsWith('error'))).toEqual([]);
  });

  test('goes on past a listener that throws', async () => {
    const { master, session, logged } = await startSession();
    session.once('state', () => JSON.parse('{'));
    await master.drop();
    await pass(250);
    expect([session.state, logged[1]]).toEqual(['open', expect.stringContaining('a listener for "state" failed')]);
  });
});

describe('close', () => {
  test('says goodbye, aborts reads, cleans up once and leaves no timer', async () => {
    const [get, cleanup] = [vi.fn(never), vi.fn()];
    const { master, session, events } = await startSession((agent) => declare(agent, { get }) && cleanup);
    await master.send(readPdu('Get', [VALUE]));
    await Promise.all([session.close(), session.close()]);
    await pass(0);
    expect([master.heard.at(-1), get.mock.calls[0][0].signal.aborted]).toEqual(['Close', true]);
    expect([events, cleanup.mock.calls.length, vi.getTimerCount()]).toEqual([['open', 'closed'], 1, 0]);
  });

  test('waits for neither a silent master nor a commit that hangs for good', async () => {
    const { master, session } = await startWith({ set: never });
    await master.send(testSetPdu({ [VALUE]: 2 }));
    await master.send({ type: PduType.CommitSet });
    master.script = () => 'silence';
    session.close();
    await pass(1000 + 4800);
    expect(session.state).toBe('closed');
  });

  test('while the master is away stops the attempts', async () => {
    const { master, session } = await startSession();
    await master.drop();
    await session.close();
    await pass(1000);
    expect([master.heard, vi.getTimerCount()]).toEqual([[], 0]);
  });

  test('follows a setup that throws', async () => {
    const master = new ScriptedMaster();
    await expect(startSession(() => Promise.reject(new Error('no broker')), master)).rejects.toThrow('no broker');
    expect(master.heard).toEqual(['Open', 'Close']);
  });
});

test('notify says whether the master took it, and never rejects', async () => {
  const { master, agent, logged } = await startSession();
  const depth = { oid: VALUE, type: 'Gauge32', value: 7 };
  expect(await agent.notify('1.3.9', [depth], { context: 'ups' })).toBe(true);
  expect(master.pdus.at(-1).context).toBe('ups');
  expect(show({ error: 0, ...master.pdus.at(-1) })).toEqual(['1.3.6.1.6.3.1.1.4.1.0 = 1,3,9', '.1.0 = 7']);
  expect(await agent.notify('1.3.9', [{ ...depth, value: -1 }])).toBe(false);
  master.script = () => 'processingError';
  expect(await agent.notify('1.3.9')).toBe(false);
  master.script = () => 'silence';
  const unanswered = agent.notify('1.3.9');
  await master.drop();
  expect([await unanswered, await agent.notify('1.3.9')]).toEqual([false, false]);
  expect(logged.slice(0, 2)).toEqual([
    `error: cannot send the notification 1.3.9: ${VALUE}: expected 0 to 4294967295, got -1`,
    'error: cannot send the notification 1.3.9: the master refused it with processingError',
  ]);
});

test("upTime and time stamps follow the master's clock through a restart, and upTime ignores the host's", async () => {
  const master = Object.assign(new ScriptedMaster(), { upTime: 1000 });
  const changedAt = new Date(Date.now() - 2000);
  const { agent } = await startWith({ type: 'TimeStamp', get: () => changedAt }, master);
  await master.send(readPdu('Get', [VALUE]));
  vi.setSystemTime(Date.now() + 3_600_000);
  await pass(500);
  expect(agent.upTime()).toBe(1050);
  master.upTime = 5;
  await master.drop();
  await pass(250);
  await master.send(readPdu('Get', [VALUE]));
  expect([agent.upTime(), master.responses.map(show)]).toEqual([5, [['.1.0 = 800'], ['.1.0 = 0']]]);
});
