import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareOids } from '../../../sdk/smi/oid.js';
import { hostWith, inet, kernelHex, MIB_2 } from './fixture.js';

const LISTEN = 10;

function socketFile(sockets) {
  const end = (address, port) => `${kernelHex(address)}:${port.toString(16).padStart(4, '0')}`;
  const lines = sockets.map(
    ([local, localPort, remote, remotePort, state, inode], at) =>
      `  ${at}: ${end(local, localPort)} ${end(remote, remotePort)} ${state.toString(16).padStart(2, '0')} ` +
      `00000000:00000000 00:00000000 00000000  1000        0 ${inode} 1 0000000000000000 100 0 0 10 0\n`,
  );
  return `  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout inode\n${lines.join('')}`;
}

test('listeners have their processes, and those that share a port make one row', async () => {
  const { agent, walk } = await hostWith({
    'proc/net/tcp': socketFile([
      ['0.0.0.0', 80, '0.0.0.0', 0, LISTEN, 11],
      ['0.0.0.0', 80, '0.0.0.0', 0, LISTEN, 12],
      ['127.0.0.1', 65535, '0.0.0.0', 0, LISTEN, 13],
      ['192.0.2.1', 80, '192.0.2.9', 4000, 1, 14],
    ]),
    'proc/net/tcp6': socketFile([['::', 22, '::', 0, LISTEN, 4_000_000_000]]),
    'proc/70/fd/3': { link: 'socket:[11]' },
    'proc/70/fd/4': { link: 'pipe:[13]' },
    'proc/9/fd/3000': { link: 'socket:[4000000000]' },
  });
  expect(await walk('6.20.1.4')).toEqual({
    [`${inet('0.0.0.0')}.80`]: 70,
    [`${inet('127.0.0.1')}.65535`]: 0,
    [`${inet('::')}.22`]: 9,
  });
  await agent.checkConformance();
});

test('a process with many descriptors is found for each of its connections', async () => {
  const sockets = Array.from({ length: 200 }, (_, at) => ['10.0.0.1', at, '10.0.0.2', 1, 1, 1000 + at]);
  const links = sockets.map((_, at) => [`proc/70/fd/${at}`, { link: `socket:[${1000 + at}]` }]);
  const { walk } = await hostWith({ 'proc/net/tcp': socketFile(sockets), ...Object.fromEntries(links) });
  expect(Object.values(await walk('6.19.1.8'))).toEqual(sockets.map(() => 70));
});

test("each of Linux's states has the MIB's number", async () => {
  const sockets = Array.from({ length: 12 }, (_, at) => ['10.0.0.1', at + 1, '10.0.0.2', 1, at + 1, 0]);
  const { walk } = await hostWith({ 'proc/net/tcp': socketFile(sockets) });
  // established, synSent, synReceived, finWait1, finWait2, timeWait, closed, closeWait, lastAck, listen, closing
  expect(Object.values(await walk('6.13.1.1'))).toEqual([5, 3, 4, 6, 7, 11, 1, 8, 9, 2, 10, 4]);
});

test('a file of many chunks is served whole and in order, and follows changes', async () => {
  const sockets = Array.from({ length: 1500 }, (_, at) => ['10.0.0.1', 443, `10.1.${at % 256}.1`, 60_000 - at, 1, 0]);
  const { walk, later } = await hostWith({ 'proc/net/tcp': socketFile(sockets) });
  const names = sockets.map(([local, port, remote, from]) => `${inet(local)}.${port}.${inet(remote)}.${from}`);
  const numbers = (name) => name.split('.').map(Number);
  expect(Object.keys(await walk('6.19.1.7'))).toEqual(names.toSorted((a, b) => compareOids(numbers(a), numbers(b))));
  later({ 'proc/net/tcp': socketFile(sockets.slice(0, 1)) });
  expect(Object.keys(await walk('6.19.1.7'))).toEqual([names[0]]);
});

test('a walk from any part of an index finds the rows below it', async () => {
  const sockets = [
    ['0.0.0.0', 53, '0.0.0.0', 0, 7, 65_536],
    ['0.0.0.0', 53, '0.0.0.0', 0, 7, 65_535],
    ['10.0.0.1', 55_296, '10.0.0.2', 53, 1, 4_000_000_000],
    ['::', 53, '::', 0, 7, 5],
    ['::ffff:10.0.0.1', 53, '::', 0, 7, 6],
  ];
  const { agent } = await hostWith({
    'proc/net/udp': socketFile(sockets.slice(0, 3)),
    'proc/net/udp6': socketFile(sockets.slice(3)),
  });
  const names = sockets.map(
    ([local, port, remote, to, , inode]) => `${MIB_2}.7.7.1.8.${inet(local)}.${port}.${inet(remote)}.${to}.${inode}`,
  );
  const tail = fc.array(fc.constantFrom(0, 1, 3, 4, 8, 16, 53, 256, 65_536, 2 ** 32 - 1), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...names), fc.integer({ min: 10, max: 24 }), tail, async (name, length, more) => {
      const start = [...name.split('.').slice(0, length), ...more].join('.');
      const found = Object.keys(await agent.walk(start)).filter((each) => each !== start);
      expect(found.sort()).toEqual(names.filter((each) => each.startsWith(`${start}.`)).sort());
    }),
  );
});
