import { expect, test } from 'vitest';
import { scriptedAgent } from '../master/manager/scripted-peer.js';
import { MIBS, SHELF } from '../master/names/shelf.js';
import { netSnmp } from '../peers/net-snmp.js';
import { runManagerCommand } from './manager-command.js';

const COMMON = ['-v2c', '-c', 'public', '-t', '10', '-r0', '-M', MIBS];
const at = (suffix, type, ...values) => values.map((value) => [`${SHELF}.${suffix}`, type, value]);
const ROWS = ['1.1.97.98.99.100', '3.0.1.255.32', '2.5.97', '1', '1.2.34.92.39.39.39'];
const VARBINDS = [
  ...at('1.0', 'OctetString', '', 'a "b"\nc', '\xc3\xa9', 'a\0'),
  ...at('2.0', 'OctetString', '\0\x1b\xff'),
  ...at('3.0', 'OctetString', '\x07\xea\x01\x02\x03\x04\x05\x06', '\x07\xea\x01\x02\x03\x04\x05\x06+\x01\0'),
  ...at('4.0', 'OctetString', '\x02\x01\x02\x09\x01\xab'),
  ...at('5.0', 'Integer', 0, 5, -5, 50, 1234, -1234),
  ...at('6.0', 'Gauge32', 255),
  ...at('7.0', 'Integer', 1, 3),
  ...at('8.0', 'OctetString', '', '\xc0', '\x80\x40'),
  ...at('9.0', 'Counter32', 4),
  ...at('10.0', 'ObjectIdentifier', `${SHELF}.20.1.5.${ROWS[0]}`, `${SHELF}.99.1`),
  ...['1.0', '6.0', '7.0', '8.0', '9.0', '10.0'].flatMap((suffix) => at(suffix, 'TimeTicks', 1)),
  ...at('7.1', 'NoSuchInstance', undefined),
  ...ROWS.flatMap((row) => at(`20.1.5.${row}`, 'Integer', 1)),
];

async function run(command, flags, words, script) {
  const { address, requests } = await scriptedAgent(script);
  const args = [...COMMON, ...flags, address, ...words];
  const theirs = await netSnmp(`snmp${command}`, args);
  return { theirs, ours: await runManagerCommand([command, ...args]), requests };
}

test.each(['-OS', '-On', '-Osq', '-OQ', '-ObeU', '-Ovx'])(
  'a loaded module shapes the output as by snmpget %s',
  async (flag) => {
    const { ours, theirs } = await run('get', ['-m', 'SHELF-MIB', flag], ['1.3'], () => ({ varbinds: VARBINDS }));
    expect(ours).toEqual(theirs);
  },
);

test('names, labels and = send what snmpset sends', async () => {
  const words = [
    ...['SHELF-MIB::shelfDoor.0', 'i', 'shut', 'shelfDoor.0', '=', 'open', 'shelfLabel.0', '=', 'top'],
    ...['shelfLamps.0', '=', 'red,green', 'shelfNext.0', '=', 'shelfDoor.0', `boxWeight.left."a".'bc'.'d'`, '=', '4'],
  ];
  const { ours, theirs, requests } = await run('set', ['-m', 'ALL'], words, () => ({}));
  expect(ours).toEqual(theirs);
  expect(requests[1].varbinds).toEqual(requests[0].varbinds);
});

test.each([
  [[], 'SNMPv2-MIB::sysDescr.0 = STRING: a.[2J\n'],
  [['-Of'], '.iso.org.dod.internet.mgmt.mib-2.system.sysDescr.0 = STRING: a.[2J\n'],
  [['-On'], '.1.3.6.1.2.1.1.1.0 = Hex-STRING: 61 1B 5B 32 4A \n'],
])('a built-in name needs no file, with %j', async (flags, stdout) => {
  const { address } = await scriptedAgent(({ varbinds }) => ({
    varbinds: [[varbinds[0].name.join('.'), 'OctetString', 'a\x1b[2J']],
  }));
  const ours = await runManagerCommand(['get', '-c', 'public', ...flags, address, 'sysDescr.0']);
  expect(ours).toEqual({ status: 0, stdout, stderr: '' });
});

test.each([
  ['shelfDoor.0 i ajar', 'shelfDoor.0: expected a number or one of open, shut'],
  ['shelfStation.0 = 0:1', 'shelfStation.0: it is neither text nor a number; write x or d in place of ='],
  ['1.3.9 = 1', '1.3.9: no MIB that is loaded gives its type'],
  ['-m NO-MIB 1.3 i 1', '-m: no file of the module "NO-MIB" was found; give the folder of its MIB file with -M'],
])('set %s is refused, and nothing is sent', async (line, cause) => {
  const { address, requests } = await scriptedAgent(() => ({}));
  const { status, stderr } = await runManagerCommand(['set', ...COMMON, address, ...line.split(' ')]);
  expect([status, stderr, requests]).toEqual([1, expect.stringContaining(cause), []]);
});
