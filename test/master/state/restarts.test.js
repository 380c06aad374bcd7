import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { CLI, runAgentxd } from '../../peers/agentxd.js';
import { createManager } from '../../peers/manager.js';
import { freePort, makeHome, removeHome, startProcess } from '../../peers/process.js';
import { communityFormat } from '../../support/memory-manager.js';
import { toWire } from '../../support/varbinds.js';

const [CONTACT, NAME, LOCATION] = [4, 5, 6].map((id) => `.1.3.6.1.2.1.1.${id}.0`);
const [ID, BOOTS] = [1, 2].map((id) => `.1.3.6.1.6.3.10.2.1.${id}.0`);
let home;
let state;

beforeEach(() => {
  home = makeHome();
  state = join(home, 'state');
  return () => removeHome(home);
});

async function configure(settings = { state }) {
  const port = await freePort('udp');
  const file = join(home, `${port}.yaml`);
  const communities = [{ name: 'public', read: 'all', write: 'all' }];
  writeFileSync(file, JSON.stringify({ listen: `udp:127.0.0.1:${port}`, communities, ...settings }));
  return { port, args: ['run', '--config', file] };
}

/** `limit` is a shell command that runs first. */
async function start(limit = ':') {
  const { port, args } = await configure();
  const command = ['-c', `${limit}; exec "$@"`, 'sh', process.execPath, CLI, ...args];
  const master = await startProcess('sh', command, { ready: '"msg":"ready"' });
  onTestFinished(() => master.stop('SIGKILL'));
  return { ...master, port, snmp: createManager({ port }) };
}

/** Sets two objects to 1, 2, 3 and so on, and kills the master just after one. Resolves to the last that was answered. */
async function killDuringSets({ port, stop }, count, microseconds) {
  const { wrap, unwrap } = communityFormat('v2c', 'public');
  const socket = createSocket('udp4');
  let acknowledged = 0;
  socket.on('message', (reply) => {
    const { error, requestId } = unwrap(reply);
    if (error === 0) acknowledged = requestId;
  });
  const send = (requestId) => {
    const varbinds = [CONTACT, LOCATION].map((name) => toWire([name.slice(1), 'OctetString', `${requestId}`]));
    return new Promise((sent) =>
      socket.send(wrap({ type: SnmpType.Set, requestId, varbinds }), port, '127.0.0.1', sent),
    );
  };
  for (let n = 1; n <= count; n++) await Promise.all([once(socket, 'message'), send(n)]);
  await send(count + 1);
  // Not a wait for anything: it moves the kill to another point of the write.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, microseconds / 1000);
  await stop('SIGKILL');
  socket.close();
  return acknowledged;
}

test('a kill during a stream of sets loses nothing that was answered, and halves no set', {
  timeout: 90_000,
}, async () => {
  let master = await start();
  const [id] = await master.snmp.get(ID);
  for (const [round, microseconds] of [0, 500, 1000, 2000, 4000].entries()) {
    const count = 5 * (round + 1);
    const acknowledged = await killDuringSets(master, count, microseconds);
    master = await start();
    const [contact, ...others] = await master.snmp.get(CONTACT, LOCATION, ID, BOOTS);
    expect(acknowledged).toBeGreaterThanOrEqual(count);
    expect([acknowledged, count + 1].map((n) => `STRING: "${n}"`)).toContain(contact);
    expect(others).toEqual([contact, id, `INTEGER: ${round + 2}`]);
  }
  await master.stop();
  expect(readdirSync(state)).toEqual(['state.bin']);
});

test('a set that does not fit the disk fails, and changes nothing', async () => {
  // One block, which a shell takes for 512 or 1024 bytes.
  const { snmp, waitFor } = await start('ulimit -f 1');
  expect(await snmp.set([CONTACT, 's', 'short'])).toBe('noError');
  const before = readFileSync(join(state, 'state.bin'));
  expect(await snmp.set(...[CONTACT, NAME, LOCATION].map((name) => [name, 's', 'x'.repeat(255)]))).toBe(
    `commitFailed at ${CONTACT}`,
  );
  await waitFor(`a set failed: cannot write ${join(state, 'state.bin')}`);
  expect(await snmp.get(CONTACT, LOCATION)).toEqual(['STRING: "short"', '""']);
  expect(readFileSync(join(state, 'state.bin'))).toEqual(before);
  expect(readdirSync(state)).not.toContain('state.bin.new');
  expect(await snmp.set([LOCATION, 's', 'fits'])).toBe('noError');
});

test('a master that cannot count its boot does not start', async () => {
  await expect(start('ulimit -f 0')).rejects.toThrow(`cannot write ${join(state, 'state.bin')}`);
});

test('a second master on the folder ends with the cause, and so does one that finds the file damaged', async () => {
  const first = await start();
  const run = async () => runAgentxd((await configure()).args);
  expect(await run()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${state} is in use by another master`),
  });
  expect(await first.snmp.get(BOOTS)).toEqual(['INTEGER: 1']);
  await first.stop();

  writeFileSync(join(state, 'state.bin'), '');
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining('state.bin is damaged') });
  expect(readFileSync(join(state, 'state.bin'), 'utf8')).toBe('');
});

test('a fixed engine ID needs a state folder', async () => {
  const { status, stderr } = await runAgentxd((await configure({ engineId: '0x8000000001' })).args);
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining('"engineId" needs a folder in which to count its boots'),
  ]);
});
