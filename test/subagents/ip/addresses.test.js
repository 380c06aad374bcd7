import { readlinkSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseIpAddress } from '../../../sdk/smi/ip-address.js';
import { hostWith, inet, kernelHex } from './fixture.js';

const route = (name, network, mask, gateway = '0.0.0.0') =>
  `${name}\t${kernelHex(network)}\t${kernelHex(gateway)}\t0001\t0\t0\t0\t${kernelHex(mask)}\t0\t0\t0\n`;
const leaf = (address, kind) => `     |-- ${address}\n        /32 ${kind}\n`;
const inet6 = (address, ifIndex, length, flags) =>
  `${Buffer.from(parseIpAddress(address)).toString('hex')} ${ifIndex} ${length} 00 ${flags}     eth0\n`;

test('from files alone, an IPv4 address goes to the narrowest direct route', async () => {
  const { agent, walk } = await hostWith({
    'proc/net/fib_trie': [
      ...['10.1.2.3', '10.2.0.1', '127.0.0.1', '203.0.113.1'].map((address) => leaf(address, 'host LOCAL')),
      leaf('10.1.2.127', 'link BROADCAST'),
    ].join(''),
    'proc/net/route': [
      route('wide', '0.0.0.0', '0.0.0.0'),
      route('wide', '10.0.0.0', '255.0.0.0'),
      route('narrow', '10.1.2.0', '255.255.255.128'),
      route('narrow', '10.2.0.0', '255.255.0.0', '10.1.2.9'),
    ].join(''),
    'proc/net/dev_snmp6/lo': 'ifIndex \t1\n',
    'sys/class/net/wide/ifindex': '7\n',
    'sys/class/net/narrow/ifindex': '300\n',
  });
  expect(await walk('4.20.1.2')).toEqual({ '10.1.2.3': 300, '10.2.0.1': 7, '127.0.0.1': 1 });
  expect(Object.values(await walk('4.20.1.3'))).toEqual(['255.255.255.128', '255.0.0.0', '255.0.0.0']);
  expect((await walk('4.34.1.4'))[inet('10.1.2.127')]).toBe('broadcast');
  await agent.checkConformance();
});

test.each([
  ['80', 'manual', 'preferred'],
  ['00', 'linklayer', 'preferred'],
  ['21', 'random', 'deprecated'],
  ['c0', 'manual', 'tentative'],
  ['c8', 'manual', 'duplicate'],
  ['44', 'linklayer', 'optimistic'],
])('an IPv6 address with the flags %s is %s and %s', async (flags, origin, status) => {
  const { get } = await hostWith({ 'proc/net/if_inet6': inet6('2001:db8::1', '12c', '40', flags) });
  const cells = await Promise.all([3, 5, 6, 7].map((column) => get(`4.34.1.${column}.${inet('2001:db8::1')}`)));
  expect(cells).toEqual([300, `1.3.6.1.2.1.4.32.1.5.300.${inet('2001:db8::')}.64`, origin, status]);
});

test('an address on two interfaces has one row and brings no warning', async () => {
  const { agent, walk } = await hostWith({
    'proc/net/if_inet6': inet6('fe80::1', '05', '40', '80') + inet6('fe80::1', '03', '40', '80'),
  });
  expect([await walk('4.34.1.3'), agent.logs]).toEqual([{ [inet('fe80::1')]: 5 }, []]);
});

test('the ARP file gives the neighbours that have answered', async () => {
  const { walk } = await hostWith({
    'proc/net/arp': [
      'IP address       HW type     Flags       HW address            Mask     Device',
      '192.0.2.9        0x1         0x6         02:00:00:00:00:09     *        eth0',
      '192.0.2.10       0x1         0x2         02:00:00:00:00:0a     *        eth0',
      '192.0.2.11       0x1         0x0         00:00:00:00:00:00     *        eth0',
      '192.0.2.12       0x1         0x2         02:00:00:00:00:0c     *        gone',
    ].join('\n'),
    'sys/class/net/eth0/ifindex': '2\n',
  });
  expect(await walk('4.22.1.4')).toEqual({ '2.192.0.2.9': 'static', '2.192.0.2.10': 'dynamic' });
});

/** A root that passes for this process's own, on a PATH with this `ip`. */
async function hostWithIp(script) {
  const host = await hostWith({
    'proc/self/net/snmp': '',
    'proc/net': { link: 'self/net' },
    'proc/self/ns/net': { link: readlinkSync('/proc/self/ns/net') },
    'sys/class/net/lo/ifindex': '1\n',
    'bin/ip': `#!/bin/sh\n${script}\n`,
  });
  vi.stubEnv('PATH', `${host.root}/bin`);
  onTestFinished(() => vi.unstubAllEnvs());
  return host;
}

test('an `ip` without JSON is reported once, and Node tells the addresses instead', async () => {
  const { agent, get, walk } = await hostWithIp('echo "BusyBox multi-call binary" >&2; exit 1');
  expect([await get('4.20.1.2.127.0.0.1'), await walk('4.35')]).toEqual([1, {}]);
  expect(agent.logs).toHaveLength(1);
  expect(JSON.stringify(agent.logs)).toMatch(/failed \(BusyBox multi-call binary\).*install iproute2/);
});

test("a tunnel's neighbour has an IP address as its link-layer address", async () => {
  const { walk } = await hostWithIp(`echo '[{"dst":"10.0.0.2","dev":"lo","lladdr":"192.0.2.9","state":["DELAY"]}]'`);
  expect(Object.values(await walk('4.35.1.4'))).toEqual(['c0:00:02:09']);
  expect(Object.values(await walk('4.35.1.7'))).toEqual(['delay']);
});

test('a neighbour whose link-layer address is not shown as bytes costs the walk nothing', async () => {
  const neighbours = ['N0CALL-1', '02:00:00:00:00:02'].map((lladdr, i) => ({ dst: `10.0.0.${i}`, dev: 'lo', lladdr }));
  const { walk } = await hostWithIp(`echo '${JSON.stringify(neighbours)}'`);
  expect(await walk('4.22.1.2')).toEqual({ '1.10.0.0.1': '02:00:00:00:00:02' });
});

test('another system serves the addresses that Node knows, and says so', async () => {
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  const { agent, walk } = await hostWith({}, { root: undefined }).finally(() => platform.mockRestore());
  const addresses = Object.values(networkInterfaces()).flatMap((each) => each.map(({ address }) => inet(address)));
  expect(new Set(Object.keys(await walk('4.34.1.3')))).toEqual(new Set(addresses));
  expect(await walk('6')).toEqual({});
  expect(JSON.stringify(agent.logs)).toContain('not Linux');
});
