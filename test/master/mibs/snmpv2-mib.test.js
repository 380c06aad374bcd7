import { hostname } from 'node:os';
import { describe, expect, test } from 'vitest';
import { elapse } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { BASE, integer, oid } from '../../support/varbinds.js';

const SYSTEM = '1.3.6.1.2.1.1';
const text = (id, value) => [`${SYSTEM}.${id}.0`, 'OctetString', value];

test('the system group shows the configuration, which a manager cannot change', async () => {
  const system = { description: 'router', objectId: BASE, contact: 'ops', name: 'gw', location: 'attic', services: 6 };
  const { manager } = await createRig({ system });
  await elapse(2500);
  expect((await manager.walk(SYSTEM, 20)).slice(0, 8)).toEqual([
    text(1, 'router'),
    [`${SYSTEM}.2.0`, 'ObjectIdentifier', BASE],
    [`${SYSTEM}.3.0`, 'TimeTicks', 250],
    text(4, 'ops'),
    text(5, 'gw'),
    text(6, 'attic'),
    integer(`${SYSTEM}.7.0`, 6),
    [`${SYSTEM}.8.0`, 'TimeTicks', 0],
  ]);
  for (const id of [1, 4, 5, 6]) expect(await manager.set(text(id, 'x'))).toMatchObject(failed('notWritable', 1));
});

test('what is not configured can be set, within its syntax', async () => {
  const { manager } = await createRig();
  expect(await manager.values(`${SYSTEM}.5.0`, `${SYSTEM}.5.1`, `${SYSTEM}.99.0`)).toEqual([
    hostname(),
    'NoSuchInstance',
    'NoSuchObject',
  ]);
  const varbinds = [text(4, 'ops'), text(5, 'x'.repeat(255)), text(6, 'attic'), integer('1.3.6.1.2.1.11.30.0', 1)];
  await manager.set(...varbinds);
  expect(await manager.set(text(4, 'x'.repeat(256)))).toMatchObject(failed('wrongLength', 1));
  expect(await manager.set(integer(`${SYSTEM}.4.0`))).toMatchObject(failed('wrongType', 1));
  expect(await manager.get(...varbinds.map(([name]) => name))).toEqual(answered(...varbinds));
});

test('sysUpTime wraps after 497 days', async () => {
  const { manager } = await createRig();
  for (let i = 0; i < 40; i++) await elapse(2 ** 30);
  await elapse(70);
  expect(await manager.values(`${SYSTEM}.3.0`)).toEqual([7]);
});

test('snmpSetSerialNo takes only its own value, and then moves on', async () => {
  const { manager } = await createRig();
  const name = '1.3.6.1.6.3.1.1.6.1.0';
  const [serial] = await manager.values(name);
  expect(await manager.set(integer(name, serial))).toEqual(answered(integer(name, serial)));
  expect(await manager.set(integer(name, serial))).toMatchObject(failed('inconsistentValue', 1));
  expect(await manager.values(name)).toEqual([(serial + 1) % 2 ** 31]);
});

describe('sysORTable', () => {
  const valuesIn = async (manager) => [
    ...(await manager.values(`${SYSTEM}.8.0`)),
    ...(await manager.walk(`${SYSTEM}.9`)).map(([, , value]) => value),
  ];

  test('follows the capabilities of subagents', async () => {
    const { manager, open } = await createRig();
    const session = await open();
    const own = {
      '1.3.6.1.6.3.1': 'SNMPv2-MIB (RFC 3418)',
      '1.3.6.1.2.1.74': 'AGENTX-MIB (RFC 2742)',
      '1.3.6.1.6.3.10': 'SNMP-FRAMEWORK-MIB (RFC 3411)',
      '1.3.6.1.6.3.11': 'SNMP-MPD-MIB (RFC 3412)',
      '1.3.6.1.6.3.15': 'SNMP-USER-BASED-SM-MIB (RFC 3414)',
      '1.3.6.1.6.3.16': 'SNMP-VIEW-BASED-ACM-MIB (RFC 3415)',
      '1.3.6.1.6.3.18': 'SNMP-COMMUNITY-MIB (RFC 3584)',
      '1.3.6.1.6.3.12': 'SNMP-TARGET-MIB (RFC 3413)',
      '1.3.6.1.6.3.13': 'SNMP-NOTIFICATION-MIB (RFC 3413)',
      '1.3.6.1.6.3.14': 'SNMP-PROXY-MIB (RFC 3413)',
    };
    const [ids, descriptions, times] = [Object.keys(own), Object.values(own), Object.keys(own).fill(0)];
    await elapse(100);
    await session.request('AddAgentCaps', { id: oid(BASE), description: 'café' });
    expect(await valuesIn(manager)).toEqual([10, ...ids, BASE, ...descriptions, 'caf\xc3\xa9', ...times, 10]);
    await elapse(100);
    await session.request('RemoveAgentCaps', { id: oid(BASE) });
    expect(await valuesIn(manager)).toEqual([20, ...ids, ...descriptions, ...times]);
  });

  test('is in another context for as long as that has capabilities', async () => {
    const { manager, open } = await createRig({ communities: [{ name: 'private', read: 'all', context: 'ups' }] });
    const session = await open();
    for (const description of ['old', 'new'])
      await session.request('AddAgentCaps', { context: 'ups', id: oid(BASE), description });
    expect(await valuesIn(manager)).toEqual([0, BASE, 'new', 0]);
    expect((await session.request('RemoveAgentCaps', { id: oid(BASE) })).error).toBe('unknownAgentCaps');
    await session.request('RemoveAgentCaps', { context: 'ups', id: oid(BASE) });
    expect(await manager.walk('1.3')).toEqual([]);
  });
});
