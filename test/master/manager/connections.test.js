import dns from 'node:dns';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createLink } from '../../../master/manager/link.js';
import { Peer } from '../../../master/manager/peer.js';
import { readPeerOptions } from '../../../master/manager/peer-options.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { freePort } from '../../peers/process.js';
import { readCommunityMessage, startStreamPeer } from '../../support/scripted-peer.js';
import { integer } from '../../support/varbinds.js';
import { managerOf, OPS, receiverOf, scriptedAgent, udpPeer } from './scripted-peer.js';

/** Longer than any test, so that whatever happens does not happen by the timeout. */
const NEVER = 3600;
const ONE = { oid: '1.3.1', type: 'Integer32', value: 1 };
const responseTo = (message) => readCommunityMessage(message).response({ varbinds: [integer('1.3.1')] });

/** A v2c agent. `script` gets each request's socket, its number, and the Response that it may write. */
async function tcpAgent(script, host) {
  const requests = [];
  const receive = (message, socket) => script(socket, requests.push(message) - 1, responseTo(message));
  const { server, port } = await startStreamPeer(receive, host);
  return { server, requests, port, address: `tcp:127.0.0.1:${port}` };
}

test.each([
  ['the peer closed it', (socket) => socket.end()],
  ['the peer closed it', (socket, _, response) => socket.end(response.subarray(0, 9))],
  ['the peer reset it', (socket) => socket.resetAndDestroy()],
  ['the peer sent something that is not SNMP', (socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n')],
])('a request is retried and fails at once when %s', async (cause, script) => {
  const { address, requests } = await tcpAgent(script);
  await expect(managerOf({ address, timeout: NEVER, retries: 2 }).get(['1.3.1'])).rejects.toMatchObject({
    code: 'disconnected',
    message: `the connection to ${address} ended before the answer: ${cause}`,
  });
  expect(requests).toHaveLength(3);
});

test('all requests on a lost connection go again on one new one, without a warning', async () => {
  const sockets = new Set();
  const { address } = await tcpAgent((socket, n, response) => {
    sockets.add(socket);
    if (n === 19) socket.end();
    if (n > 19) socket.write(response);
  });
  const warn = vi.spyOn(process, 'emitWarning');
  onTestFinished(() => warn.mockRestore());
  const manager = managerOf({ address, timeout: NEVER, retries: 1 });
  const answers = await Promise.all(Array.from({ length: 20 }, () => manager.get(['1.3.1'])));
  expect([answers.flat(), sockets.size, warn.mock.calls]).toEqual([Array(20).fill(ONE), 2, []]);
});

test('an answer counts even if the connection ends with it', async () => {
  const { address } = await tcpAgent((socket, _, response) => socket.end(response));
  expect(await managerOf({ address, timeout: NEVER }).get(['1.3.1'])).toEqual([ONE]);
});

test('a set that reached an agent before it died is not called unreachable', async () => {
  const { address, server } = await tcpAgent((socket) => {
    server.close();
    socket.end();
  });
  await expect(managerOf({ address, timeout: NEVER, retries: 5 }).set([ONE])).rejects.toMatchObject({
    code: 'disconnected',
    message: expect.stringMatching(/the peer closed it; cannot send to \S+ nothing listens there$/),
  });
});

test('a refused connection waits for no timeout', async () => {
  const manager = managerOf({ address: `tcp:127.0.0.1:${await freePort('tcp')}`, timeout: NEVER, retries: 5 });
  await expect(manager.get(['1.3.1'])).rejects.toMatchObject({ code: 'unreachable' });
});

test("the master's informs do not spend all their retries on a receiver that keeps hanging up", async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const hungUp = [];
  const secondHangUp = new Promise((resolve) => hungUp.push(() => {}, resolve));
  const { address, requests } = await tcpAgent((socket, n, response) =>
    n < 2 ? socket.once('close', hungUp[n]).end() : socket.write(response),
  );
  const { agent, scope } = readPeerOptions({ address, community: 'public', timeout: NEVER, retries: 2 });
  const peer = new Peer(agent);
  onTestFinished(() => peer.close());
  const answer = peer.request({ type: SnmpType.Inform, error: 0, index: 0, varbinds: [] }, scope, { patient: true });
  await secondHangUp;
  // A request of its own shows that a retry has had the time to arrive.
  await peer.request({ type: SnmpType.Get, error: 0, index: 0, varbinds: [] }, scope);
  expect(requests).toHaveLength(3);
  vi.advanceTimersByTime(NEVER * 1000);
  expect((await answer).error).toBe(0);
});

test.each(['', 'udp:', 'udp6:', 'tcp:', 'tcp6:'])('a request goes to %s[::1]', async (prefix) => {
  const port = prefix.startsWith('tcp')
    ? (await tcpAgent((socket, _, response) => socket.write(response), '::1')).port
    : (await scriptedAgent(() => ({ varbinds: [integer('1.3.1')] }), '::1')).socket.address().port;
  expect(await managerOf({ address: `${prefix}[::1]:${port}` }).get(['1.3.1'])).toEqual([ONE]);
});

test.each(['udp', 'tcp'])('a receiver on %s6:[::1] takes a trap and acknowledges an inform', async (transport) => {
  const address = `${transport}6:[::1]:${await freePort(transport)}`;
  const { next } = await receiverOf({ address, communities: ['public'], users: [OPS] });
  await managerOf({ address, version: 'v1' }).trap('1.3.6.1.6.3.1.1.5.1');
  // RFC 3584 3.2: a sender without an IPv4 address gives zeros.
  expect(await next()).toMatchObject({ from: { transport, address: '::1' }, v1: { agentAddress: '0.0.0.0' } });
  await managerOf({ address, user: OPS }).inform('1.3.2');
  expect(await next()).toMatchObject({ kind: 'inform', oid: '1.3.2', from: { transport, address: '::1' } });
});

test('with a source address, a name that has both kinds of address is reached by the kind of the source', async () => {
  const { port } = await tcpAgent((socket, _, response) => socket.write(response));
  const { lookup } = dns;
  const dualStack = vi
    .spyOn(dns, 'lookup')
    .mockImplementation((host, options, found) =>
      lookup(host !== 'both.invalid' ? host : options.family === 4 ? '127.0.0.1' : '::1', options, found),
    );
  onTestFinished(() => dualStack.mockRestore());
  const link = createLink({ transport: 'tcp', host: 'both.invalid', port, source: '127.0.0.7' }, () => {});
  onTestFinished(() => link.close());
  expect(await link.localAddress()).toBe('127.0.0.7');
});

test('requests that have timed out do not pile up for a peer that does not read', async () => {
  const sockets = [];
  const server = createServer({ pauseOnConnect: true }, (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const manager = managerOf({ address: `tcp:127.0.0.1:${server.address().port}`, timeout: 0.02 });
  const large = { oid: '1.3.1', type: 'OctetString', value: Buffer.alloc(60_000) };
  // The system's buffers take the first megabytes.
  for (let round = 0; round < 20 && sockets.length < 2; round++)
    await Promise.allSettled(Array.from({ length: 50 }, () => manager.set([large])));
  expect(sockets.length).toBeGreaterThan(1);
});

test('an answer counts that comes from another address than the one that was asked', async () => {
  const other = await udpPeer(() => [], '127.0.0.2');
  const { socket, address } = await udpPeer(() => []);
  socket.on('message', (message, sender) => other.socket.send(responseTo(message), sender.port, sender.address));
  expect(await managerOf({ address }).get(['1.3.1'])).toEqual([ONE]);
});
