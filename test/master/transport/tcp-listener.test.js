import { once } from 'node:events';
import { expect, test } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { createManager } from '../../peers/manager.js';
import { PATIENTLY } from '../../peers/patience.js';
import { freePort } from '../../peers/process.js';
import { communityFormat } from '../../support/memory-manager.js';
import { field, fieldsIn } from '../../support/naive-ber.js';
import { toWire } from '../../support/varbinds.js';
import { dial, listeningMaster } from './listening-master.js';

const SYS_NAME = '1.3.6.1.2.1.1.5.0';
const IN_ASN_PARSE_ERRS = '1.3.6.1.2.1.11.6.0';
const { wrap, unwrap } = communityFormat('v2c', 'public');

const get = (requestId, count = 1) =>
  wrap({ type: SnmpType.Get, requestId, varbinds: Array(count).fill(toWire([SYS_NAME, 'Null'])) });
const repliesIn = (bytes) => fieldsIn(bytes).map(({ tag, contents }) => unwrap(field(tag, contents)));
const idsIn = (bytes) => repliesIn(bytes).map(({ requestId }) => requestId);

async function start(settings) {
  const port = await freePort('tcp');
  const master = await listeningMaster({ listen: `tcp:127.0.0.1:${port}`, ...settings });
  return { ...master, port, manager: createManager({ port, host: 'tcp:127.0.0.1' }) };
}

test("Net-SNMP's tools get and walk", async () => {
  const { manager } = await start();
  expect(await manager.get(SYS_NAME)).toEqual(['STRING: "under test"']);
  expect(await manager.bulkWalk('1.3.6.1.2.1.1.5')).toEqual([`.${SYS_NAME} = STRING: "under test"`]);
});

test('a pipeline that ends in a half-close is answered in full', async () => {
  const { socket, received } = await dial((await start()).port);
  const ids = Array.from({ length: 3000 }, (_, i) => i);
  socket.end(Buffer.concat(ids.map((id) => get(id))));
  expect(idsIn(await received)).toEqual(ids);
});

test('messages far over 8192 bytes pass both ways', async () => {
  const { socket, received } = await dial((await start()).port);
  socket.end(get(1, 2500));
  expect(repliesIn(await received).map(({ error, varbinds }) => [error, varbinds.length])).toEqual([[0, 2500]]);
});

test.each([
  ['474554202f', 'what it sent is not SNMP'],
  ['30800201', 'a message has no definite length'],
  ['30847fffffff', 'a message is over the limit of 65507 bytes'],
])('after %s, what came before is answered, the fault is counted and the connection closes', async (bytes, cause) => {
  const { port, manager, warnings } = await start();
  const { socket, received } = await dial(port);
  socket.write(Buffer.concat([get(1), Buffer.from(bytes, 'hex'), get(2)]));
  expect(idsIn(await received)).toEqual([1]);
  expect(await manager.get(IN_ASN_PARSE_ERRS)).toEqual(['Counter32: 1']);
  expect(warnings).toEqual([`tcp:127.0.0.1:${port}: closed the connection from 127.0.0.1: ${cause}`]);
});

test('a bad message in a good frame costs only itself', async () => {
  const { port, manager } = await start();
  const { socket, received } = await dial(port);
  socket.end(Buffer.concat([field(0x30, 'nonsense'), get(2)]));
  expect(idsIn(await received)).toEqual([2]);
  expect(await manager.get(IN_ASN_PARSE_ERRS)).toEqual(['Counter32: 1']);
});

test('the limit on connections spans all listeners, and a closed one makes room', async () => {
  const [first, second] = [await freePort('tcp'), await freePort('tcp')];
  const listen = [first, second].map((port) => `tcp:127.0.0.1:${port}`);
  const { warnings } = await listeningMaster({ listen, tcp: { maxConnections: 1 } });
  const holder = await dial(first);
  holder.socket.write(get(1));
  await once(holder.socket, 'data');
  async function ask() {
    const { socket, received } = await dial(second);
    socket.end(get(2));
    return idsIn(await received);
  }
  expect(await ask()).toEqual([]);
  expect(warnings).toEqual([
    `${listen[1]}: refused a connection from 127.0.0.1: "tcp.maxConnections" is 1, and all are in use`,
  ]);
  holder.socket.resetAndDestroy();
  await expect.poll(ask, PATIENTLY).toEqual([2]);
});

test('a silent connection is closed after idleTimeout', async () => {
  const { received } = await dial((await start({ tcp: { idleTimeout: 1 } })).port);
  expect((await received).length).toBe(0);
});

test('stopping closes the connections and frees the port, which until then is in use', async () => {
  const { port, stop } = await start();
  const { received } = await dial(port);
  const again = () => listeningMaster({ listen: `tcp:127.0.0.1:${port}` });
  await expect(again()).rejects.toThrow(`cannot listen on tcp:127.0.0.1:${port}: the port is already in use`);
  await stop();
  await received;
  await again();
});
