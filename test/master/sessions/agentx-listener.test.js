import { once } from 'node:events';
import { existsSync, linkSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createConnection } from 'node:net';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ThrottledLog } from '../../../master/log/throttled-log.js';
import { listenAgentx } from '../../../master/sessions/agentx-listener.js';
import { AgentxState } from '../../../master/sessions/agentx-state.js';
import { streamChannel } from '../../../sdk/agentx/channel.js';
import { PduType } from '../../../sdk/agentx/pdu.js';
import { PduStream } from '../../../sdk/agentx/pdu-stream.js';
import { freePort, makeHome, removeHome } from '../../peers/process.js';
import { recordingLog } from '../../support/rig.js';

const isRoot = process.getuid() === 0;
const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);
const unix = (path) => ({ transport: 'unix', path });
const OPEN = { type: PduType.Open, timeout: 0, id: [], description: '' };
const ENVELOPE = { sessionId: 0, transactionId: 0, packetId: 1, bigEndian: true };

function socketPath(...folders) {
  const home = makeHome();
  onTestFinished(() => removeHome(home));
  return join(home, ...folders, 'master');
}

async function listen(address, options) {
  const state = new AgentxState(() => 0);
  const config = { listen: address, origin: 'agentxd.yaml:3', ...options };
  const listener = await listenAgentx(state, config, { faults: new ThrottledLog(recordingLog().log) });
  onTestFinished(() => listener.close());
  return { state, listener };
}

function dial(address) {
  const socket = createConnection(address);
  onTestFinished(() => socket.destroy());
  return socket;
}

/** Resolves to the ID of a new session. */
function openSession(socket) {
  return new Promise((resolve, closed) => {
    new PduStream(streamChannel(socket), { received: ({ sessionId }) => resolve(sessionId), closed }).send(
      ENVELOPE,
      OPEN,
    );
  });
}

test.each([
  [{}, '600'],
  [{ group: String(process.getgid()) }, '660'],
  [{ mode: 0o666 }, '666'],
])('with %j the socket has mode %s, in folders that anyone can pass whatever the umask', async (options, mode) => {
  const path = socketPath('var', 'agentx');
  const umask = process.umask(0o077);
  onTestFinished(() => process.umask(umask));
  await listen(unix(path), options);
  const folders = [dirname(path), dirname(dirname(path)), dirname(dirname(dirname(path)))];
  expect([path, ...folders].map(modeOf)).toEqual([mode, '755', '755', '700']);
  expect(process.umask(0o077)).toBe(0o077);
  expect(await openSession(dial({ path }))).toBe(1);
});

test('an owner is found by name', async () => {
  const path = socketPath();
  await listen(unix(path), { owner: userInfo().username });
  expect(statSync(path).uid).toBe(process.getuid());
});

test('root can give the socket away, and anyone else is told why not', async () => {
  const path = socketPath();
  const listening = listen(unix(path), { owner: '54321', group: '54322' });
  if (!isRoot) return expect(listening).rejects.toThrow('this user may not give it that owner or group');
  await listening;
  expect(statSync(path)).toMatchObject({ uid: 54_321, gid: 54_322 });
});

test.each([
  ['owner', 'user'],
  ['group', 'group'],
])('an unknown %s is named, and leaves no socket', async (key, word) => {
  const path = socketPath();
  await expect(listen(unix(path), { [key]: 'no-such-account' })).rejects.toThrow(
    `agentxd.yaml:3: cannot listen on unix:${path}: there is no ${word} "no-such-account"; create it or name another`,
  );
  expect(existsSync(path)).toBe(false);
});

test('a stale socket is replaced', async () => {
  const path = socketPath();
  const { listener } = await listen(unix(`${path}.old`));
  linkSync(`${path}.old`, path);
  await listener.close();
  expect([existsSync(`${path}.old`), statSync(path).isSocket()]).toEqual([false, true]);
  await listen(unix(path));
  expect(await openSession(dial({ path }))).toBe(1);
});

test('a live socket is left alone', async () => {
  const path = socketPath();
  await listen(unix(path));
  await expect(listen(unix(path))).rejects.toThrow('another master is listening there; stop it or choose another path');
  expect(await openSession(dial({ path }))).toBe(1);
});

test('a file in the way is left alone', async () => {
  const path = socketPath();
  writeFileSync(path, 'precious');
  await expect(listen(unix(path))).rejects.toThrow('something that is not a socket has that name');
  await expect(listen(unix(join(path, 'master')))).rejects.toThrow('a part of the path is not a folder');
  expect(readFileSync(path, 'utf8')).toBe('precious');
});

test('TCP knows its peer, and a port in use is explained', async () => {
  const address = { transport: 'tcp', host: '127.0.0.1', port: await freePort('tcp') };
  const { state } = await listen(address);
  const socket = dial(address);
  await openSession(socket);
  expect([...state.connections][0].admission.remote).toEqual({ address: '127.0.0.1', port: socket.localPort });
  await expect(listen(address)).rejects.toThrow(
    `cannot listen on tcp:127.0.0.1:${address.port}: the port is already in use`,
  );
});

test('a burst larger than both socket buffers is read to its end from a subagent that reads nothing', async () => {
  const path = socketPath();
  await listen(unix(path));
  const socket = dial({ path }).pause();
  const ping = Buffer.from(`010d1000${'00'.repeat(16)}`, 'hex');
  socket.write(Buffer.alloc(100_000 * ping.length, ping));
  await once(socket, 'drain');
  let answers = 0;
  for await (const chunk of socket) {
    answers += chunk.length;
    if (answers >= 100_000 * 28) break;
  }
  expect(answers).toBe(100_000 * 28);
});
