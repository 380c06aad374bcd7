import { expect, test } from 'vitest';
import { fromV1Trap, toV1Trap } from '../../../master/message/v1-trap.js';
import { notification } from '../../support/live-rig.js';
import { BASE, fromWire, integer, oid, toWire } from '../../support/varbinds.js';

const TRAPS = '1.3.6.1.6.3.1.1.5';
const ENTERPRISE = ['1.3.6.1.6.3.1.1.4.3.0', 'ObjectIdentifier', BASE];
const ADDRESS = ['1.3.6.1.6.3.18.1.3.0', 'IpAddress', '\xc0\0\x02\x09'];
const OWN = Buffer.of(192, 0, 2, 1);
const toV1 = (...parts) => toV1Trap(notification(...parts).map(toWire), OWN);

test.each([
  [`${TRAPS}.1`, [], TRAPS, 0, 0],
  [`${TRAPS}.6`, [], TRAPS, 5, 0],
  [`${TRAPS}.3`, [ENTERPRISE], BASE, 2, 0],
  [`${TRAPS}.7`, [], TRAPS, 6, 7],
  [`${TRAPS}.1.1`, [], `${TRAPS}.1`, 6, 1],
  [`${BASE}.2.0.9`, [ENTERPRISE], `${BASE}.2`, 6, 9],
  [`${BASE}.2.9`, [], `${BASE}.2`, 6, 9],
])('RFC 3584 3.2 translates %s with %j', (trapOid, objects, enterprise, generic, specific) => {
  expect(toV1(trapOid, ...objects)).toEqual({
    header: { enterprise: oid(enterprise), agentAddress: OWN, generic, specific, upTime: 55 },
    varbinds: objects.map(toWire),
  });
});

test('snmpTrapAddress.0 becomes the agent-addr', () => {
  expect([...toV1(`${BASE}.1`, ADDRESS).header.agentAddress]).toEqual([192, 0, 2, 9]);
});

test('a Counter64 cannot be translated', () => {
  expect(toV1(`${BASE}.1`, [`${BASE}.2.0`, 'Counter64', 1n])).toBeUndefined();
});

test.each([
  [0, `${TRAPS}.1`],
  [5, `${TRAPS}.6`],
  [6, `${BASE}.0.9`],
])('RFC 3584 3.1 makes generic-trap %i into %s, and a proxy adds what is not there yet', (generic, trapOid) => {
  const header = { enterprise: oid(BASE), agentAddress: OWN, generic, specific: 9, upTime: 55 };
  const objects = [integer(`${BASE}.1.0`), ADDRESS];
  const trap = { header, varbinds: objects.map(toWire) };
  expect(fromV1Trap(trap).map(fromWire)).toEqual(notification(trapOid, ...objects));
  expect(fromV1Trap(trap, Buffer.from('old')).map(fromWire)).toEqual(
    notification(trapOid, ...objects, ['1.3.6.1.6.3.18.1.4.0', 'OctetString', 'old'], ENTERPRISE),
  );
});
