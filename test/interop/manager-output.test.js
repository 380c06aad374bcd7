import { expect, test } from 'vitest';
import { SnmpType } from '../../master/message/snmp-pdu.js';
import { scriptedAgent } from '../master/manager/scripted-peer.js';
import { runAgentxd } from '../peers/agentxd.js';
import { netSnmp } from '../peers/net-snmp.js';
import { integer } from '../support/varbinds.js';
import { runManagerCommand } from './manager-command.js';

const each = (type, ...values) => values.map((value) => [type, value]);
const FLOATS = ['3fc00000', '7f7fffff', '7fc00000', 'ffc00000', 'ff800000', '80000000', '3c000000', '3cc00000'];
const OPAQUES = [
  ...['', '0102', '41'.repeat(17), '9f7701ff', '9f760105', '9f7a01ff', '9f7b0900ffffffffffffffff'],
  ...['9f7908400921fb54442d18', '9f79087fefffffffffffff', ...FLOATS.map((float) => `9f7804${float}`)],
];
const VALUES = [
  ...each('Integer', 0, -(2 ** 31)),
  ...each(
    'OctetString',
    '',
    ' ',
    'a"b\\c',
    'a\nb\r\t\v\f',
    'abc\0',
    '\0',
    '\xc3\xa9',
    'x'.repeat(900),
    '\x1b[2J"',
    'a\x7f',
  ),
  ...each('OctetString', ...[15, 16, 17, 32, 33].map((size) => '\x01'.repeat(size))),
  ...each('ObjectIdentifier', '0.0', '1.3.6.4294967295', '2.999.1'),
  ...each('TimeTicks', 0, 8_639_999, 8_640_000, 17_280_000, 2 ** 32 - 1),
  ...each('Opaque', ...OPAQUES.map((hex) => Buffer.from(hex, 'hex'))),
  ['IpAddress', '\xc0\0\x02\x01'],
  ['Counter32', 2 ** 32 - 1],
  ['Gauge32', 7],
  ['Counter64', 2n ** 64n - 1n],
  ...['Null', 'NoSuchObject', 'NoSuchInstance', 'EndOfMibView'].map((type) => [type]),
];

/** Runs a command and Net-SNMP's tool of that name against one agent. Returns what the agent was sent. */
async function expectSame(line, script, run = runManagerCommand) {
  const { address, requests } = await scriptedAgent(script);
  const [command, ...rest] = line.replace('@', address).split(' ');
  const words = ['-c', 'public', '-t', '10', '-r0', ...rest];
  const theirs = await netSnmp(`snmp${command}`, words);
  expect(await run([command, '-m', '', ...words])).toEqual(theirs);
  return requests;
}

test.each(['', '-On ', '-Oq ', '-O nQ ', '-Ov -Ox ', '-Oqvx ', '-Oat '])(
  'every type of value prints as by snmpget %s',
  (flags) =>
    expectSame(`get -v2c ${flags}@ 1.3`, () => ({ varbinds: VALUES.map((value, i) => [`1.3.${i}`, ...value]) })),
);

test('every error status prints as by snmpget, and the process ends with its status', async () => {
  const names = Array.from({ length: 18 }, (_, i) => `1.3.${i + 1}`);
  const script = ({ varbinds }) => ({ error: varbinds[0].name[2], index: 1 });
  await expectSame(`get -v2c @ ${names.join(' ')}`, script, runAgentxd);
});

const failsSecond = ({ varbinds }) => (varbinds.length > 1 ? { error: 2, index: 2 } : { varbinds: [integer('1.3.1')] });
const getOr =
  (got, other) =>
  ({ type }) =>
    type === SnmpType.Get ? { varbinds: [got] } : other;
const PAST = { varbinds: [integer('1.4')] };

test.each([
  ['get -v 1 @ 1.3.1 1.3.2', 'one missing instance', failsSecond],
  ['get -v1 -Cf -On @ 1.3.1 1.3.2', 'one missing instance', failsSecond],
  ['set -v2c @ 1.3.1 i 1', 'a refusal', () => ({ error: 17, index: 1 })],
  ['walk -v2c @ 1.3.1', 'an error without an index', () => ({ error: 5 })],
  ['walk -v1 @ 1.3.1', 'the last leaf', getOr(integer('1.3.1'), { error: 2, index: 1 })],
  ['walk -v2c @ 1.3.1', 'a leaf', getOr(integer('1.3.1'), PAST)],
  ['walk -v2c @ 1.3.1', 'nothing', getOr(['1.3.1', 'NoSuchObject'], PAST)],
  ['walk -v2c -CI -Cp @ 1.3.1', 'a leaf', getOr(integer('1.3.1'), PAST)],
  ['walk -v2c -Ci @ 1.3.1', 'the end', getOr(integer('1.3.1'), { varbinds: [['1.3.1', 'EndOfMibView']] })],
  ['walk -v2c @ 1.3.1', 'a name that stays', () => ({ varbinds: [integer('1.3.1.1')] })],
])('"%s" prints the same for %s', (line, _, script) => expectSame(line, script));

test('the type letters send what snmpset sends', async () => {
  const values = 'i -1|u 010|t 5|a 192.0.2.1|o .1.3.6|s é|s |x 0x0a0B|d 1.2|b 0,9|F 1.5|D -0.1|U 200|I -300'.split('|');
  const [theirs, ours] = await expectSame(
    `set -v2c @ ${values.map((value) => `1.3.1 ${value}`).join(' ')}`,
    () => ({}),
  );
  expect(ours.varbinds).toEqual(theirs.varbinds);
  expect(ours.varbinds).toHaveLength(values.length);
});
