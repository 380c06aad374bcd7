import { expect, test } from 'vitest';
import { hostWith } from './fixture.js';

const lines = (...each) => `${each.join('\n')}\n`;

test('counters are found by name, whatever their order, and those that a kernel lacks are left out', async () => {
  const { walk } = await hostWith({
    'proc/net/snmp': lines('Tcp: OutRsts Novelty MaxConn CurrEstab InSegs', 'Tcp: 7 8 -1 9 4294967298'),
  });
  expect(await walk('6')).toEqual({ '4.0': -1, '9.0': 9, '10.0': 2, '15.0': 7 });
});

test('UDP counts both IP versions', async () => {
  const { get } = await hostWith({
    'proc/net/snmp': lines('Udp: NoPorts', 'Udp: 4294967295', 'UdpLite: NoPorts', 'UdpLite: 100'),
    'proc/net/snmp6': lines('Udp6NoPorts     \t3'),
  });
  expect(await get('7.2.0')).toBe(2);
});

test('a 64-bit counter keeps every bit, and its 32-bit twin the low ones', async () => {
  const { get, walk } = await hostWith({
    'proc/net/snmp': lines('Ip: InReceives', 'Ip: 1'),
    'proc/net/netstat': lines('IpExt: InOctets', `IpExt: ${2n ** 63n + 5n}`),
  });
  expect([await get('4.31.1.1.5.1'), await get('4.31.1.1.6.1')]).toEqual([5, 2n ** 63n + 5n]);
  expect(await walk('4.31.1.1.3')).toEqual({ 1: 1 });
});

test('OutTransmits does not go down with discards on a kernel that lacks it', async () => {
  const snmp = (discards) => ({
    'proc/net/snmp': lines('Ip: InReceives OutRequests OutDiscards', `Ip: 1 50 ${discards}`),
  });
  const { get, later } = await hostWith(snmp(0));
  expect(await get('4.31.1.1.31.1')).toBe(50n);
  later(snmp(9));
  expect([await get('4.31.1.1.25.1'), await get('4.31.1.1.31.1')]).toEqual([9, 50n]);
});

test('ICMP types are read from several pairs of lines', async () => {
  const { get } = await hostWith({
    'proc/net/snmp': lines(
      'Icmp: InMsgs',
      'Icmp: 5',
      'IcmpMsg: InType3',
      'IcmpMsg: 5',
      'IcmpMsg: OutType42',
      'IcmpMsg: 6',
    ),
    'proc/net/snmp6': lines('Icmp6OutType135 2'),
  });
  const names = ['3.1.3', '3.1.8', '3.1.42', '4.1.42', '4.2.135', '4.2.136'];
  expect(await Promise.all(names.map((name) => get(`5.30.1.${name}`)))).toEqual([5, 0, 0, 6, 2, undefined]);
});

test('an interface whose counters start again has a discontinuity, and a new one changes the table', async () => {
  const counts = (ifIndex, received) => lines(`ifIndex \t${ifIndex}`, `Ip6InReceives \t${received}`);
  const { get, later } = await hostWith({
    'proc/net/dev_snmp6/a': counts(2, 10),
    'proc/net/dev_snmp6/b': counts(3, 10),
  });
  const stamps = () => Promise.all(['4.31.3.1.46.2.2', '4.31.3.1.46.2.3', '4.31.2.0'].map(get));
  const [start] = await stamps();
  const changed = async () => (await stamps()).map((stamp) => stamp > start);
  later({ 'proc/net/dev_snmp6/a': counts(2, 11), 'proc/net/dev_snmp6/b': counts(3, 1) });
  expect(await changed()).toEqual([false, true, false]);
  later({ 'proc/net/dev_snmp6/c': counts(4, 0) });
  expect(await changed()).toEqual([false, true, true]);
});

test('a root without proc is reported once, and serves no made-up values', async () => {
  const { agent, walk } = await hostWith({}, { root: '/nonexistent' });
  expect(JSON.stringify(agent.logs)).toContain('cannot read /nonexistent/proc/net/snmp; set');
  expect([agent.logs.length, await walk('5'), await walk('6'), await walk('7')]).toEqual([1, {}, {}, {}]);
});
