import { expect, test } from 'vitest';
import { parseIpAddress } from '../../../sdk/smi/ip-address.js';
import { formatOid } from '../../../sdk/smi/oid.js';
import { KernelFiles } from '../../../subagents/ip/kernel-files.js';
import { serveRoutes } from '../../../subagents/ip/route-tables.js';
import { startSession } from '../../sdk/support/scripted-master.js';
import { hostWith, inet, kernelHex, MIB_2 } from './fixture.js';

const HEADING = 'Iface\tDestination\tGateway \tFlags\tRefCnt\tUse\tMetric\tMask\t\tMTU\tWindow\tIRTT\n';
const INTERFACES = { 'sys/class/net/eth0/ifindex': '2\n', 'sys/class/net/eth1/ifindex': '3\n' };

const ipv4 = (device, network, mask, gateway, flags, metric = 0) =>
  `${[device, kernelHex(network), kernelHex(gateway), flags, 0, 0, metric, kernelHex(mask), 0, 0, 0].join('\t')}\n`;
const hex = (address) => Buffer.from(parseIpAddress(address)).toString('hex');
const ipv6 = (device, network, length, gateway, flags) =>
  `${hex(network)} ${length} ${hex('::')} 00 ${hex(gateway)} 00000400 00000001 00000000 ${flags}     ${device}\n`;

test('of routes with one index the first is served, and those that discard say so', async () => {
  const { walk, get } = await hostWith({
    ...INTERFACES,
    'proc/net/route': [
      HEADING,
      ipv4('eth0', '0.0.0.0', '0.0.0.0', '10.0.0.1', '0003', 100),
      ipv4('eth1', '0.0.0.0', '0.0.0.0', '10.0.0.1', '0003', 200),
      ipv4('eth1', '0.0.0.0', '0.0.0.0', '10.0.0.2', '0003', -1),
      ipv4('*', '10.1.0.0', '255.255.0.0', '0.0.0.0', '0001'),
      ipv4('*', '10.2.0.0', '255.255.0.0', '0.0.0.0', '0201'),
    ].join(''),
  });
  expect(await walk('4.21.1.2')).toEqual({ '0.0.0.0': 2, '10.1.0.0': 0, '10.2.0.0': 0 });
  expect(Object.values(await walk('4.24.4.1.11'))).toEqual([100, 2 ** 31 - 1, 0, 0]);
  expect(Object.values(await walk('4.24.4.1.6'))).toEqual(['remote', 'remote', 'reject', 'reject']);
  expect(Object.values(await walk('4.24.7.1.8'))).toEqual(['remote', 'remote', 'blackhole', 'reject']);
  expect(await get('4.24.6.0')).toBe(4);
});

test('IPv6 routes that differ only in their interface have a row each, and those that are not up have none', async () => {
  const { walk } = await hostWith({
    ...INTERFACES,
    'proc/net/ipv6_route': [
      ipv6('eth0', '2001:db8::', '30', 'fe80::1', '00000003'),
      ipv6('eth1', '2001:db8::', '30', 'fe80::1', '00000003'),
      ipv6('lo', '::', '00', '::', '00200200'),
    ].join(''),
  });
  const index = (ifIndex) => `${inet('2001:db8::')}.48.3.0.0.${ifIndex}.${inet('fe80::1')}`;
  expect(await walk('4.24.7.1.12')).toEqual({ [index(2)]: 1024, [index(3)]: 1024 });
});

test('no more than 20,000 routes are read', async () => {
  const route = (_, i) => ipv4('eth0', `10.${i >> 8}.${i & 255}.0`, '255.255.255.0', '0.0.0.0', '0001');
  const { get, agent } = await hostWith({ 'proc/net/route': Array.from({ length: 20_001 }, route).join('') });
  expect(await get('4.24.6.0')).toBe(20_000);
  expect(agent.logs).toMatchObject([{ level: 'warn', message: expect.stringContaining('first 20000 routes') }]);
});

test('routes are registered at the last priority, so that a script or a daemon that serves them keeps doing so', async () => {
  const { master } = await startSession((agent) => serveRoutes(agent, new KernelFiles('/')));
  const regions = master.pdus.filter(({ subtree }) => subtree);
  expect(regions.map(({ subtree, priority }) => [formatOid(subtree), priority])).toEqual(
    ['21', '24.4', '24.6', '24.7'].map((arcs) => [`${MIB_2}.4.${arcs}`, 255]),
  );
});
