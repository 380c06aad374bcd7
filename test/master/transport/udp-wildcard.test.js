import { EventEmitter } from 'node:events';
import { beforeEach, expect, test, vi } from 'vitest';
import { AddressWatch } from '../../../master/transport/address-watch.js';
import { scanAddresses } from '../../../master/transport/local-addresses.js';
import { MAX_ADDRESS_SOCKETS, UdpWildcard } from '../../../master/transport/udp-wildcard.js';
import { elapse, settle, useFakeClock } from '../../support/fake-clock.js';
import { recordingLog } from '../../support/rig.js';

beforeEach(() => useFakeClock());

/** A wildcard listener on an imaginary host, whose `addresses`, and `faults` by address, a test may change. */
async function imagine(wildcard, addresses, { cost = 0, scanFault } = {}) {
  const { log, warnings } = recordingLog();
  const host = { addresses, faults: {}, scans: 0, scanFault, warnings };
  const sockets = new Map();
  const sources = [];

  const watch = new AddressWatch(log, async () => {
    host.scans++;
    if (host.scanFault) throw new Error(host.scanFault);
    const local = (address) => ({ address, key: address, family: address.includes(':') ? 6 : 4 });
    return { addresses: host.addresses.map(local), cost };
  });
  async function udp({ address }) {
    const code = host.faults[address];
    if (code) throw Object.assign(new Error(code), { code });
    const socket = Object.assign(new EventEmitter(), {
      send: () => sources.push(address),
      getSendQueueSize: () => 0,
      close: (done) => done(void sockets.delete(address)),
    });
    return sockets.set(address, socket).get(address);
  }
  const listener = await UdpWildcard.open(
    { transport: wildcard === '::' ? 'udp6' : 'udp', host: wildcard, port: 161 },
    {
      binder: { udp },
      addresses: watch,
      receive: (bytes, sender) => sender.reply(bytes),
      warn: (line) => log.warn(line),
    },
  );

  return Object.assign(host, {
    listener,
    bound: () => [...sockets.keys()].filter((address) => address !== wildcard),
    /** Resolves to the address of the socket that replied. */
    async ask(to, from = '203.0.113.9') {
      (sockets.get(to) ?? sockets.get(wildcard)).emit('message', Buffer.of(1), { address: from, port: 4000 });
      await settle();
      return sources.pop();
    },
  });
}

test('each address of the family has a socket, whose requests cause no scan', async () => {
  const host = await imagine('0.0.0.0', ['192.0.2.1', '192.0.2.2', '192.0.2.2', '2001:db8::1']);
  await elapse(1000);
  expect([await host.ask('192.0.2.2'), host.bound(), host.scans]).toEqual(['192.0.2.2', ['192.0.2.1', '192.0.2.2'], 1]);
});

test.each([
  ['0.0.0.0', ['192.0.2.1'], '192.0.2.1', '203.0.113.9', '192.0.2.1'],
  ['0.0.0.0', ['192.0.2.1', '192.0.2.2'], '192.0.2.1', '203.0.113.9', '0.0.0.0'],
  ['0.0.0.0', ['192.0.2.1'], '127.0.0.2', '127.0.0.1', '0.0.0.0'],
  ['0.0.0.0', [], '192.0.2.255', '192.0.2.9', '0.0.0.0'],
  ['::', ['fe80::1%a', '2001:db8::1'], '2001:db8::1', '2001:db8::9', '2001:db8::1'],
  ['::', ['fe80::1%a', 'fe80::1%b', '2001:db8::1'], 'fe80::1%b', 'fe80::9%b', 'fe80::1%b'],
])('on %s with %j new, the first request to %s from %s is answered by %s', async (wildcard, added, to, from, by) => {
  const host = await imagine(wildcard, []);
  await elapse(1000);
  host.addresses = added;
  expect(await host.ask(to, from)).toBe(by);
  expect(host.bound().sort()).toEqual(added.sort());
});

test('a stream of strays is answered at once, with few scans, and the last is not forgotten', async () => {
  const host = await imagine('0.0.0.0', [], { cost: 10 });
  for (let i = 0; i < 55; i++) {
    await elapse(100);
    expect(await host.ask('127.0.0.2')).toBe('0.0.0.0');
  }
  expect(host.scans).toBe(1 + 5);
  host.addresses = ['192.0.2.1'];
  await elapse(500);
  expect(host.bound()).toEqual(['192.0.2.1']);
});

test.each([
  [0.1, 120],
  [900, 2],
])('an idle host whose scan costs %d ms is scanned %d times an hour', async (cost, scans) => {
  const host = await imagine('0.0.0.0', ['192.0.2.1'], { cost });
  host.addresses = ['192.0.2.2'];
  await elapse(3_600_001);
  expect([host.scans - 1, host.bound()]).toEqual([scans, ['192.0.2.2']]);
});

test.each([
  ['EADDRNOTAVAIL', 2500, []],
  ['EMFILE', 30_000, ['replies for 2001:db8::1 may leave from another address: EMFILE']],
])('an address that fails with %s is bound %d ms later', async (code, wait, warnings) => {
  const host = await imagine('::', []);
  Object.assign(host, { addresses: ['2001:db8::1'], faults: { '2001:db8::1': code } });
  await elapse(30_000);
  host.faults = {};
  await elapse(wait);
  expect([host.bound(), host.warnings]).toEqual([['2001:db8::1'], warnings]);
});

test('at the limit there is one warning, and link-local addresses give way', async () => {
  const links = Array.from({ length: 600 }, (_, i) => `fe80::1%veth${i}`);
  const host = await imagine('::', links);
  host.addresses = [...links.toReversed(), '2001:db8::1'];
  await elapse(60_000);
  expect(host.bound()).toHaveLength(MAX_ADDRESS_SOCKETS);
  expect(host.bound().filter((address) => !links.slice(0, 512).includes(address))).toEqual(['2001:db8::1']);
  expect(host.warnings).toEqual([expect.stringContaining("only 512 of this host's 600 addresses")]);
});

test('a host that hides its addresses is served, with one warning', async () => {
  const host = await imagine('0.0.0.0', [], { scanFault: 'no netlink' });
  await elapse(100_000);
  expect(await host.ask('192.0.2.1')).toBe('0.0.0.0');
  expect(host.warnings).toEqual([
    "cannot list this host's addresses, so replies may leave from the wrong one: no netlink",
  ]);
});

test('closing during a scan leaves no socket and no timer', async () => {
  const host = await imagine('0.0.0.0', ['192.0.2.1']);
  await elapse(1000);
  host.addresses = ['192.0.2.1', '192.0.2.2'];
  await Promise.all([host.ask('192.0.2.2'), host.listener.close()]);
  expect([host.bound(), vi.getTimerCount()]).toEqual([[], 0]);
});

test.each([0, 1000])('after a scan that cost %d ms, the next finds loopback', async (lastCost) => {
  const { addresses } = await scanAddresses(lastCost);
  expect(addresses).toContainEqual({ family: 4, address: '127.0.0.1', key: '127.0.0.1' });
});
