import { expect, onTestFinished, test } from 'vitest';
import { mibPlugin } from '../../../../master/cli/new/templates.js';
import { testSubagent } from '../../../../sdk/testing/index.js';
import { generate, LAB, labModule, object, table } from './lab-mib.js';

const convention = (name, syntax) => `${name} ::= TEXTUAL-CONVENTION STATUS current DESCRIPTION "" SYNTAX ${syntax}\n`;
const { mib } = generate(
  labModule(
    convention('InetAddressType', 'INTEGER { unknown(0), ipv4(1), ipv6(2), ipv4z(3), ipv6z(4), dns(16) }'),
    convention('InetAddress', 'OCTET STRING (SIZE (0..255))'),
    table('route', 1, 'INDEX { routeDestType, routeDest }'),
    object('routeDestType', 'InetAddressType', 'not-accessible', 'routeEntry 1'),
    object('routeDest', 'InetAddress', 'not-accessible', 'routeEntry 2'),
    object('routeHopAddress', 'InetAddress', 'read-create', 'routeEntry 3', "DEFVAL { ''H }"),
    object('routeHopType', 'InetAddressType', 'read-create', 'routeEntry 4', 'DEFVAL { ipv6 }'),
    object('routeStatus', 'RowStatus', 'read-create', 'routeEntry 5'),
    table('link', 2, 'INDEX { linkFamily }'),
    object('linkFamily', 'InetAddressType { ipv4(1), ipv6(2) }', 'not-accessible', 'linkEntry 1'),
    object('linkPeer', 'InetAddress', 'read-write', 'linkEntry 2'),
    table('peer', 3, 'INDEX { peerType, peer }'),
    object('peerType', 'InetAddressType', 'not-accessible', 'peerEntry 1'),
    object('peer', 'InetAddress (SIZE (9..16))', 'not-accessible', 'peerEntry 2'),
    object('peerStatus', 'RowStatus', 'read-create', 'peerEntry 3'),
  ),
);
const cell = (column, index = '1.4.192.0.2.1') => `${LAB}.1.1.${column}.${index}`;

async function serve(definition, rows, more = {}) {
  const binding = { rows: () => rows, set: (row, changes) => Object.assign(row, changes), ...more };
  const agent = await testSubagent({ name: 'lab', setup: (sdk) => void sdk.table(definition, binding) });
  onTestFinished(() => agent.close());
  return agent;
}

const route = () => ({
  routeDestType: 'ipv4',
  routeDest: '192.0.2.1',
  routeHopType: 'ipv4',
  routeHopAddress: '192.0.2.2',
});

test.each([
  ['ipv4', '192.0.2.9'],
  ['ipv4z', '192.0.2.9%3'],
  ['ipv6', '2001:db8::1'],
  ['ipv6z', 'fe80::1%3'],
  ['unknown', ''],
  ['ipv6', ''],
])('the type %s goes with the address "%s"', async (routeHopType, routeHopAddress) => {
  const row = route();
  const agent = await serve(mib.routeTable, [row]);
  await agent.set({ [cell(3)]: routeHopAddress, [cell(4)]: routeHopType });
  expect(row).toEqual({ ...route(), routeHopType, routeHopAddress });
});

test.each([{ [cell(3)]: '2001:db8::1' }, { [cell(4)]: 'ipv6' }, { [cell(4)]: 'dns' }, { [cell(4)]: 'unknown' }])(
  'the set %o leaves an address of another type, and is refused',
  async (values) => {
    const agent = await serve(mib.routeTable, [route()]);
    await expect(agent.set(values)).rejects.toMatchObject({ status: 'inconsistentValue' });
  },
);

test("a DNS name in an index is not taken for an address, and the author's test sees only the rest", async () => {
  const tested = [];
  const writers = { test: ({ after }) => void tested.push(after.routeDest), create() {}, destroy() {} };
  const agent = await serve(mib.routeTable, [], writers);
  const named = cell(5, `16.4.${[...Buffer.from('host')].join('.')}`);
  await expect(agent.set({ [named]: 'createAndGo' })).rejects.toMatchObject({ status: 'noCreation' });
  await agent.set({ [cell(5)]: 'createAndGo' });
  expect(tested).toEqual(['192.0.2.1']);
});

test("a table's only type goes with its address, whatever their names", async () => {
  const agent = await serve(mib.linkTable, [{ linkFamily: 'ipv6', linkPeer: '' }]);
  await expect(agent.set({ [`${LAB}.2.1.2.2`]: '192.0.2.1' })).rejects.toMatchObject({ status: 'inconsistentValue' });
  await agent.set({ [`${LAB}.2.1.2.2`]: '2001:db8::1' });
});

test('the sample row of a new plugin has addresses of their types', () => {
  const { plugin } = mibPlugin('lab', { entries: [{ key: 'routeTable', definition: mib.routeTable }] });
  expect(plugin.replace(/\s+/g, ' ')).toContain(
    "routeDestType: 'ipv4', routeDest: '192.0.2.1', routeHopAddress: '2001:db8::1', routeHopType: 'ipv6'",
  );
});

test("an address keeps to its MIB's SIZE, and has its length in an index though only one fits", async () => {
  const rows = [];
  const agent = await serve(mib.peerTable, rows, { create: (row) => rows.push(row), destroy() {} });
  const create = (index) => agent.set({ [`${LAB}.3.1.3.${index}`]: 'createAndGo' });
  for (const index of ['0.0', '1.4.192.0.2.1'])
    await expect(create(index)).rejects.toMatchObject({ status: 'noCreation' });
  await create(`2.16${'.0'.repeat(15)}.1`);
  expect(rows).toMatchObject([{ peerType: 'ipv6', peer: '::1' }]);
});
