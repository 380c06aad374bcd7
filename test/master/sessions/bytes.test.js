import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodePdu } from '../../../sdk/agentx/encode.js';
import { FieldWriter } from '../../../sdk/agentx/field-writer.js';
import { MAX_PDU_BYTES } from '../../../sdk/agentx/framer.js';
import { HEADER_BYTES, PduType } from '../../../sdk/agentx/pdu.js';
import { settle, timed } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { registration, SILENCE } from '../../support/scripted-subagent.js';
import { BASE, integer, oid, toWire } from '../../support/varbinds.js';

const NAME = `${BASE}.1.0`;
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const word = (value) => value.toString(16).padStart(8, '0');
const WIRE_NAME = '04040000 00000001 00007ed9 00000001 00000000';

/** In network byte order, for session 1. */
function pdu(type, payload, { flags = 0x10, transactionId = 0, packetId = 9, length = hex(payload).length } = {}) {
  return Buffer.concat([
    Buffer.of(1, type, flags, 0),
    hex([1, transactionId, packetId, length].map(word).join('') + payload),
  ]);
}

test.each([
  ['01011000 00000000 00000002 00000003 0000000c', '01121000 00000001 00000002 00000003 00000008'],
  ['01010000 00000000 02000000 03000000 0c000000', '01120000 01000000 02000000 03000000 08000000'],
])('an Open that starts %s and comes byte by byte is answered exactly', async (header, answer) => {
  const connection = (await createRig()).connect();
  for (const byte of hex(`${header} 00000000 00000000 00000000`)) connection.write(Buffer.of(byte));
  await settle();
  expect(connection.chunks).toEqual([hex(`${answer} 00000000 00000000`)]);
});

test('range_subid counts the prefix (the example of RFC 2741 6.2.3)', async () => {
  const { manager, open } = await createRig();
  const data = ['1.7', '22.7', '22.8', '23.7'].map((cell) => integer(`1.3.6.1.2.1.2.2.1.${cell}`));
  const { connection } = await open({ data });
  connection.write(pdu(PduType.Register, `007f0a00 06020000 ${[1, 2, 2, 1, 1, 7, 22].map(word).join('')}`));
  await settle();
  expect(await manager.walk('1.3.6.1.2.1.2')).toEqual(data.slice(0, 2));
});

test('a Get has no context field for the default context, and a packet ID well above 0', async () => {
  const { manager, serve } = await createRig();
  const { connection } = await serve(BASE, { bigEndian: true });
  await manager.get(NAME);
  expect(connection.chunks.at(-1)).toEqual(
    pdu(PduType.Get, `${WIRE_NAME} 00000000`, { transactionId: 1, packetId: 0x10_0000 }),
  );
});

test.each([
  [
    'a context and "include" on an OID value, as from Net-SNMP',
    0x18,
    `00000003 75707300 00000000 00000000 00060000 ${WIRE_NAME} 01020100 00000005`,
    answered([NAME, 'ObjectIdentifier', '1.3.6.1.2.5']),
  ],
  [
    'a UInteger32, as from Net-SNMP',
    0x10,
    `00000000 00000000 00470000 ${WIRE_NAME} fffffffe`,
    answered([NAME, 'Gauge32', 2 ** 32 - 2]),
  ],
  ['a varbind that is cut short', 0x10, `00000000 00000000 00020000 ${WIRE_NAME}`, failed('genErr', 1)],
])('a Response with %s settles its request at once, and is not answered', async (_, flags, payload, expected) => {
  const { manager, serve } = await createRig();
  const subagent = await serve(BASE);
  subagent.script.Get = SILENCE;
  const get = manager.send('Get', [NAME]);
  await settle();
  subagent.connection.write(pdu(PduType.Response, payload, { ...subagent.received[0], flags }));
  expect(await timed(get.reply)).toMatchObject({ ...expected, took: 0 });
  expect(subagent.connection.received.at(-1).type).toBe('Get');
});

test.each([
  ['an unknown type', pdu(19, ''), 'parseError'],
  ['version 2', pdu(PduType.Ping, '').fill(2, 0, 1), 'parseError'],
  ['a length that is no multiple of 4', pdu(PduType.Ping, '00'), 'parseError'],
  ['an OID that is cut short', pdu(PduType.Register, '007f0000 05000000 00000001'), 'parseError'],
  ['an OID of 129 sub-identifiers', pdu(PduType.Register, `007f0000 7c040000 ${word(1).repeat(124)}`), 'parseError'],
  ['a string longer than the PDU', pdu(PduType.Ping, 'ffffffff', { flags: 0x18 }), 'parseError'],
  ['an unknown type of value', pdu(PduType.Notify, `00630000 ${WIRE_NAME}`), 'parseError'],
  ['a context that is not UTF-8', pdu(PduType.Ping, '00000001 ff000000', { flags: 0x18 }), 'unsupportedContext'],
  ["a master's request", pdu(PduType.CommitSet, ''), 'processingError'],
])('a PDU with %s is refused, and the session goes on', async (_, bytes, error) => {
  const { manager, serve } = await createRig();
  const { connection } = await serve(BASE, { data: [integer(NAME)] });
  connection.write(bytes);
  expect(await manager.values(NAME)).toEqual([1]);
  const code = { parseError: 266, unsupportedContext: 262, processingError: 268 }[error];
  expect(connection.received.filter(({ packetId }) => packetId === 9)).toMatchObject([
    { type: 'Response', error: code },
  ]);
});

test('a PDU may be 8 MiB, and a header that announces more closes only that connection', async () => {
  const { manager, open, serve } = await createRig();
  const { connection } = await open();
  await serve(BASE, { data: [integer(NAME)] });
  const length = MAX_PDU_BYTES - HEADER_BYTES;
  connection.write(Buffer.concat([pdu(PduType.Ping, '', { length }), Buffer.alloc(length)]));
  await settle();
  expect(connection.received.at(-1)).toMatchObject({ packetId: 9, error: 0 });
  connection.write(pdu(PduType.Ping, '', { length: length + 4 }));
  expect(await manager.values(NAME)).toEqual([1]);
  expect(connection.isClosed).toBe(true);
});

test("no damage to PDUs throws, disturbs another subagent or breaks the master's tables", async () => {
  const { manager, open, serve } = await createRig();
  await serve(NAME, { data: [integer(NAME)], region: { priority: 0, instance: true } });
  const { connection, id } = await open();
  const varbinds = [integer(BASE), [NAME, 'OctetString', 'text'], ['1.3', 'IpAddress', 'abcd']].map(toWire);
  const fields = {
    ...registration('2.[5-7].1'),
    id: oid(BASE),
    description: 'text',
    choice: 'any',
    varbinds,
    ranges: [],
  };
  const types = [
    'Open',
    'Register',
    'Unregister',
    'Notify',
    'IndexAllocate',
    'IndexDeallocate',
    'AddAgentCaps',
    'RemoveAgentCaps',
    'Response',
  ];
  const damage = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(8), fc.nat(255))), { minLength: 1, maxLength: 3 });
  const writer = new FieldWriter();
  for (const [type, changes] of fc.sample(fc.tuple(fc.constantFrom(...types), damage), 3000)) {
    encodePdu(writer, { sessionId: id, transactionId: 0, packetId: 0 }, { ...fields, type: PduType[type] });
    const bytes = writer.take();
    for (const [at, byte] of changes) bytes[HEADER_BYTES + (at % (bytes.length - HEADER_BYTES))] = byte;
    connection.write(bytes);
  }
  await settle();
  expect(await manager.values(NAME)).toEqual([1]);
  for (const table of ['1.3.6.1.2.1.1.9', '1.3.6.1.2.1.74'])
    expect((await manager.walk(table, 500)).length).toBeGreaterThan(100);
});
