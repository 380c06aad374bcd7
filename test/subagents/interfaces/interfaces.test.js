import { expect, test } from 'vitest';
import { portableKernel } from '../../../subagents/interfaces/kernel.js';
import { hostWith, IF, IFX } from './fixture.js';

const TWO = { eth0: { ifindex: 2 }, eth1: { ifindex: 3 } };
const LAST_CHANGE = '1.3.6.1.2.1.31.1.5.0';

test('filters choose the rows, and overrides their type and speed', async () => {
  const { agent, column } = await hostWith(
    { ...TWO, eth2: { ifindex: 4 }, lo: { ifindex: 1 } },
    { include: ['eth?'], exclude: ['*2'], overrides: [{ name: 'eth1', type: 161, speed: 4e10 }] },
  );
  expect(await agent.get('1.3.6.1.2.1.2.1.0')).toBe(2);
  expect(await column(`${IF}.3`)).toEqual([6, 161]);
  expect(await column(`${IF}.5`)).toEqual([1e9, 2 ** 32 - 1]);
  expect(await column(`${IFX}.15`)).toEqual([1000, 40_000]);
});

test('odd bytes are escaped, and no character is cut', async () => {
  const ifalias = Buffer.from(`a${'é'.repeat(40)}`).toString('latin1');
  const { column } = await hostWith({ 'a\xff': { ifindex: 1, ifalias }, 'a\xfe': { ifindex: 2, ifalias: 'x\ny' } });
  expect(await column(`${IFX}.1`)).toEqual(['a\\xff', 'a\\xfe']);
  expect(await column(`${IFX}.18`)).toEqual([`a${'é'.repeat(31)}`, 'x\\x0ay']);
});

test('counters rise through a wrap, a late multicast count and a reset, and only the reset is a discontinuity', async () => {
  const { agent, proc, sweep } = await hostWith(TWO);
  const after = async (octets, packets, multicast) => {
    proc('dev', `  eth0:${octets} ${packets} 0 0 0 0 0 ${multicast} 0 0 0 0 0 0 0 0\n`);
    await sweep();
    return Promise.all([6, 7, 19].map((column) => agent.get(`${IFX}.${column}.2`)));
  };
  const [, , start] = await after(2 ** 32 - 10, 100, 10);
  expect(await after(5, 100, 12)).toEqual([2n ** 32n + 5n, 90n, start]);
  expect(await agent.get(`${IF}.10.2`)).toBe(5);
  const [octets, unicast, moment] = await after(1, 4, 0);
  expect([octets, unicast]).toEqual([2n ** 32n + 6n, 92n]);
  expect(moment).not.toEqual(start);
});

test('a rename keeps the row, and a re-created interface gets a new one', async () => {
  const { agent, add, remove, rename, column, sweep } = await hostWith(TWO);
  const start = await agent.get(LAST_CHANGE);
  rename('eth0', 'wan');
  await sweep();
  expect([await column(`${IF}.2`), await agent.get(LAST_CHANGE)]).toEqual([['wan', 'eth1'], start]);
  expect(agent.notifications).toEqual([]);
  remove('eth1');
  add('eth1', { ifindex: 9 });
  await sweep();
  expect(await column(`${IF}.1`)).toEqual([2, 9]);
  expect(await agent.get(LAST_CHANGE)).not.toEqual(start);
  expect(await agent.get(`${IFX}.19.9`)).not.toEqual(start);
});

test.for([
  ['trade names', 'eth0>spare eth1>eth0 spare>eth1', ['eth1', 'eth0', 'eth2']],
  ['pass their names round', 'eth0>spare eth1>eth0 eth2>eth1 spare>eth2', ['eth2', 'eth0', 'eth1']],
  ['each move up', 'eth2>eth3 eth1>eth2 eth0>eth1', ['eth1', 'eth2', 'eth3']],
])('interfaces that %s keep their rows, and nothing is notified', async ([, renames, names]) => {
  const { agent, rename, column, sweep } = await hostWith({ ...TWO, eth2: { ifindex: 4 } });
  const start = await agent.get(LAST_CHANGE);
  for (const each of renames.split(' ')) rename(...each.split('>'));
  await sweep();
  expect([await column(`${IF}.2`), await agent.get(LAST_CHANGE)]).toEqual([names, start]);
  expect(agent.notifications).toEqual([]);
});

test('a change of state is notified unasked, unless a manager has turned that off', async () => {
  const { agent, write, sweep } = await hostWith(TWO, { writable: true });
  await agent.set({ [`${IFX}.14.3`]: 'disabled' });
  for (const operstate of ['down', 'up']) {
    for (const name of ['eth0', 'eth1']) write(name, { operstate });
    await sweep();
  }
  await agent.get(LAST_CHANGE);
  expect(agent.notifications.map(({ oid }) => oid)).toEqual(['1.3.6.1.6.3.1.1.5.3', '1.3.6.1.6.3.1.1.5.4']);
});

test('layers and received addresses are listed', async () => {
  const eth0 = { ifindex: 2, address: '02:00:00:00:00:01', broadcast: 'ff:ff:ff:ff:ff:ff', upper_br0: '' };
  const { agent, proc, remove, sweep } = await hostWith({ eth0, br0: { ifindex: 5, lower_eth0: '' } });
  proc('dev_mcast', '2    eth0            1     0     01005e000001\n');
  const indexes = async (oid) => Object.keys(await agent.walk(oid)).map((name) => name.slice(oid.length + 1));
  expect(await indexes('1.3.6.1.2.1.31.1.2.1.3')).toEqual(['0.5', '2.0', '5.2']);
  expect(await indexes('1.3.6.1.2.1.31.1.4.1.2')).toEqual([
    '2.6.1.0.94.0.0.1',
    '2.6.2.0.0.0.0.1',
    '2.6.255.255.255.255.255.255',
  ]);
  await agent.checkConformance();
  remove('br0');
  await sweep();
  expect(await indexes('1.3.6.1.2.1.31.1.2.1.3')).toEqual(['0.2', '2.0']);
});

test('nothing is writable by default', async () => {
  const { agent } = await hostWith(TWO);
  await expect(agent.set({ [`${IF}.7.2`]: 'down' })).rejects.toMatchObject({ status: 'notWritable' });
  await expect(agent.set({ [`${IFX}.18.2`]: 'x' })).rejects.toMatchObject({ status: 'notWritable' });
});

test('a set reaches sysfs, and its undo restores even an alias too long to show', async () => {
  const ifalias = 'x'.repeat(100);
  const { agent, read } = await hostWith({ eth0: { ifindex: 2, ifalias } }, { writable: true });
  const changes = { [`${IF}.7.2`]: 'down', [`${IFX}.18.2`]: 'uplink' };
  await agent.set(changes, { rollBack: true });
  expect([read('eth0', 'flags'), read('eth0', 'ifalias')]).toEqual(['0x1003', ifalias]);
  await agent.set(changes);
  expect([read('eth0', 'flags'), await agent.get(`${IFX}.18.2`)]).toEqual(['0x1002', 'uplink']);
  await expect(agent.set({ [`${IFX}.18.2`]: 'a\nb' })).rejects.toMatchObject({ status: 'wrongValue' });
});

test('on other systems a name keeps the index that it was first given', () => {
  const lists = [{ en0: [{}], en1: [{}] }, { en1: [{ mac: '02:00:00:00:00:01' }] }];
  const kernel = portableKernel(() => lists.shift());
  expect([kernel.names(), kernel.names()]).toEqual([['en0', 'en1'], ['en1']]);
  expect(['ifindex', 'address'].map((file) => kernel.attribute('en1', file))).toEqual(['2', '02:00:00:00:00:01']);
});
