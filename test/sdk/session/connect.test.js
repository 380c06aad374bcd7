import { once } from 'node:events';
import { createServer, Socket } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { streamChannel } from '../../../sdk/agentx/channel.js';
import { connect } from '../../../sdk/index.js';
import { project } from '../support/compiler.js';
import { ROOT, readPdu, recordingLog, show } from '../support/objects.js';
import { ScriptedMaster } from '../support/scripted-master.js';

const subagent = {
  name: 'test',
  setup: (agent) => void agent.scalar(`${ROOT}.1`, { type: 'Integer32', get: () => agent.options.answer }),
};
const socketPath = () => join(project({}), 'master');

async function listen(...address) {
  const master = new ScriptedMaster();
  const server = createServer((socket) => master.accept(streamChannel(socket))).listen(...address);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return { master, port: server.address().port };
}

async function open(master, settings) {
  const session = await connect(subagent, { master, log: recordingLog(), ...settings });
  onTestFinished(() => session.close());
  return session;
}

const opened = (session) => session.state === 'open' || once(session, 'state');

async function read(master) {
  await master.send(readPdu('Get', [`${ROOT}.1.0`]));
  return show(await vi.waitUntil(() => master.responses.shift(), 20_000));
}

test('connect resolves while the master is down, says why, and serves once it is up', async () => {
  const [path, log] = [socketPath(), recordingLog()];
  const session = await open(`unix:${path}`, { log, options: { answer: 42 } });
  expect(session.state).toBe('connecting');
  const { master } = await listen(path);
  await opened(session);
  expect(await read(master)).toEqual(['.1.0 = 42']);
  expect(log.lines).toEqual([
    expect.stringContaining(`warn: cannot reach the master at unix:${path}: there is no such socket`),
    'info: connected to the master',
  ]);
});

test('connect resolves under a master that accepts and stays silent', async () => {
  const { master, port } = await listen(0, '127.0.0.1');
  master.script = () => 'silence';
  expect((await open(`tcp:127.0.0.1:${port}`)).state).toBe('connecting');
});

test('a socket that this user may not reach is named, with what to check', async () => {
  // No mode keeps root out, and the tests may run as root.
  const refused = vi.spyOn(Socket.prototype, 'connect').mockImplementation(function () {
    return this.destroy(Object.assign(new Error('connect EACCES'), { code: 'EACCES' }));
  });
  onTestFinished(() => refused.mockRestore());
  const [path, log] = [socketPath(), recordingLog()];
  await open(path, { log });
  expect(log.lines).toEqual([
    expect.stringContaining(`unix:${path}: this user may not use the socket or enter its folder`),
  ]);
});

test('each session has a connection of its own, since snmpd mixes up those that share one', async () => {
  const path = socketPath();
  const { master } = await listen(path);
  const accept = vi.spyOn(master, 'accept');
  for (let i = 0; i < 2; i++) await opened(await open(path));
  expect([accept.mock.calls.length, master.heard.filter((line) => line === 'Open').length]).toEqual([2, 2]);
});

test('a refusal during connect reaches a listener that is added right after it', async () => {
  const path = socketPath();
  (await listen(path)).master.regions.add('.1');
  const [refusal] = await once(await open(path), 'refused');
  expect(refusal.message).toContain(`cannot register ${ROOT}.1: duplicateRegistration`);
});

test('a log that throws harms neither the session nor its host', async () => {
  const path = socketPath();
  const { master } = await listen(path);
  await opened(
    await open(path, { log: { ...recordingLog(), error: () => JSON.parse('{') }, options: { answer: 'x' } }),
  );
  expect([await read(master), await read(master)]).toEqual(['genErr at 1', 'genErr at 1']);
});

test.each([
  [{ master: 'localhost' }, '"localhost" is not an AgentX address'],
  [{ master: `/${'x'.repeat(108)}` }, 'is too long for a Unix socket'],
  [{ mastre: '' }, 'connect: "mastre" is unknown'],
  [{ log: { error() {} } }, 'connect: "log" needs the method "debug"'],
])('connect rejects %j', async (settings, message) => {
  await expect(connect(subagent, { master: socketPath(), ...settings })).rejects.toThrow(message);
});
