import { describe, expect, test } from 'vitest';
import { exported, get, ROOT, rows, set } from './exported.js';

const ID = { name: 'id', type: 'Integer32', range: [1, 9] };
const VALUE = { value: { id: 9, type: 'Gauge32' } };
const table = (declaration) =>
  exported((agent) =>
    agent.table(`${ROOT}.1`, { name: 'labTable', index: [ID], columns: VALUE, rows, ...declaration }),
  );
const indexOf = (row) => row.index.map(({ name, implied }) => (implied ? `IMPLIED ${name}` : name));
const hex = (digits) => ({ bytes: Buffer.from(digits, 'hex') });

describe('syntaxes', () => {
  test('every type reads back as itself', async () => {
    const bases = 'Integer32 Unsigned32 Gauge32 Counter32 Counter64 TimeTicks OctetString ObjectIdentifier IpAddress';
    const conventions = `DisplayString SnmpAdminString TruthValue MacAddress PhysAddress DateAndTime TimeStamp
      TimeInterval TestAndIncr StorageType InetAddressType InetAddress`;
    const types = `${bases} Opaque ${conventions}`.split(/\s+/);
    const { nodes, remarks } = await exported((agent) => {
      for (const [i, type] of types.entries()) agent.scalar(`${ROOT}.${i + 1}`, { type, get });
    });
    const readBack = types.map((_, i) => nodes[`labScalar${i + 1}`].syntax);
    expect(readBack.map(({ base, conventions }) => conventions[0]?.split('::')[1] ?? base)).toEqual(types);
    expect(remarks).toEqual(['opaque-smiv2']);
  });

  test('ranges and sizes are put in order, without overlaps', async () => {
    const { text } = await exported((agent) => {
      const range = [
        [50, 500],
        [-3, -3],
        [0, 100],
      ];
      agent.scalar(`${ROOT}.1`, { type: 'Integer32', range, get });
      agent.scalar(`${ROOT}.2`, { type: 'OctetString', size: 6, get });
      agent.scalar(`${ROOT}.3`, { type: 'DisplayString', size: [1, 32], get });
      agent.scalar(`${ROOT}.4`, { type: 'TimeInterval', range: [0, 100], get });
    });
    expect(text.match(/(?<=SYNTAX +)\S.*/g)).toEqual([
      'Integer32 (-3 | 0..500)',
      'OCTET STRING (SIZE (6))',
      'DisplayString (SIZE (1..32))',
      'TimeInterval (0..100)',
    ]);
  });

  test('labels are made valid and distinct, and valid ones stay', async () => {
    const labels = {
      'half-open': 1,
      halfOpen: 2,
      NOT_READY: 3,
      '5GHz': 4,
      日本: 5,
      Up: 6,
      '': -1,
      ['x'.repeat(70)]: 7,
    };
    const { nodes } = await exported((agent) => agent.scalar(`${ROOT}.1`, { type: 'Integer32', enum: labels, get }));
    expect(Object.fromEntries(nodes.labScalar1.syntax.labels)).toEqual({
      valueMinus1: -1,
      halfOpen1: 1,
      halfOpen: 2,
      notReady: 3,
      value5GHz: 4,
      value5: 5,
      up: 6,
      ['x'.repeat(64)]: 7,
    });
  });

  test("labels that are the SMI's own words reach Net-SNMP", async () => {
    const words = ['current', 'deprecated', 'obsolete', 'mandatory', 'optional', 'true', 'size', 'index', 'end'];
    const labels = Object.fromEntries(words.map((word, i) => [word, i + 1]));
    const { nodes, inNetSnmp } = await exported((agent) =>
      agent.scalar(`${ROOT}.1`, { type: 'Integer32', enum: labels, get }),
    );
    const written = [...nodes.labScalar1.syntax.labels].map(([label, number]) => `${label}(${number})`);
    expect(written.slice(0, 2)).toEqual(['currentValue(1)', 'deprecated(2)']);
    expect(await inNetSnmp('labScalar1')).toContain(`{${written.join(', ')}}`);
  });
});

describe('access', () => {
  test('a scalar is writable if it has set, unless it is a counter', async () => {
    const { nodes, warnings } = await exported((agent) => {
      agent.scalar(`${ROOT}.1`, { type: 'Gauge32', get });
      agent.scalar(`${ROOT}.2`, { type: 'Gauge32', get, set });
      agent.scalar(`${ROOT}.3`, { type: 'Counter32', get, set });
    });
    expect([1, 2, 3].map((n) => nodes[`labScalar${n}`].access)).toEqual(['read-only', 'read-write', 'read-only']);
    expect(warnings).toEqual([
      `${ROOT}.3 (labScalar3): a MIB cannot have a writable counter, so it is exported as read-only`,
    ]);
  });

  test('a RowStatus makes the writable columns read-create', async () => {
    const columns = {
      ...VALUE,
      host: { id: 2, type: 'IpAddress', writable: 'whileInactive' },
      status: { id: 3, type: 'RowStatus' },
    };
    const { nodes, remarks } = await table({ columns, set, create: set, destroy: set });
    expect([nodes.labId, nodes.labHost, nodes.labStatus, nodes.labValue].map(({ access }) => access)).toEqual([
      'not-accessible',
      'read-create',
      'read-create',
      'read-only',
    ]);
    expect(nodes.labHost.description).toContain('It cannot be changed while the row is active.');
    expect(remarks).toEqual([]);
  });

  test('a RowStatus that cannot be set is read-only', async () => {
    const { nodes } = await table({ columns: { status: { id: 3, type: 'RowStatus', writable: false } } });
    expect(nodes.labStatus.access).toBe('read-only');
  });
});

describe('indexes', () => {
  test('a part that is no column takes the first free number from its position on', async () => {
    const { nodes } = await table({
      index: [ID, { name: 'path', type: 'OctetString', implied: true }],
      columns: { value: { id: 1, type: 'Gauge32' } },
    });
    expect(indexOf(nodes.labEntry)).toEqual(['labId', 'IMPLIED labPath']);
    expect([nodes.labId.oid, nodes.labPath.oid]).toEqual([`${ROOT}.1.1.2`, `${ROOT}.1.1.3`]);
    // 128, less 11 for the column and 1 for the id.
    expect(nodes.labPath.syntax.size).toEqual([[1, 116]]);
  });

  test("a part that is a column is readable, with the index's size", async () => {
    const { nodes } = await table({
      index: [{ name: 'code', type: 'DisplayString', size: 3 }],
      columns: { code: { id: 4, type: 'DisplayString' } },
    });
    expect(nodes.labCode).toMatchObject({ oid: `${ROOT}.1.1.4`, access: 'read-only', syntax: { size: [[3, 3]] } });
    expect(indexOf(nodes.labEntry)).toEqual(['labCode']);
  });

  test.each([
    [{ type: 'Integer32' }, { range: [[0, 2 ** 31 - 1]] }],
    [{ type: 'Integer32', range: [-5, 5] }, { range: [[0, 5]] }],
    [{ type: 'Integer32', enum: { none: -1, one: 1 } }, { labels: new Map([['one', 1]]) }],
    [{ type: 'Unsigned32' }, { range: [[0, 2 ** 32 - 1]] }],
    [{ type: 'PhysAddress' }, { size: [[0, 116]] }],
    [{ type: 'InetAddress' }, { size: [0, 4, 8, 16, 20].map((size) => [size, size]) }],
    [{ type: 'ObjectIdentifier', implied: true }, { base: 'ObjectIdentifier' }],
    [{ type: 'Bits', bits: { a: 0 } }, { base: 'Bits' }],
    ...['TimeTicks', 'TimeStamp', 'TimeInterval', 'IpAddress', 'MacAddress', 'DateAndTime', 'TruthValue'].map(
      (type) => [{ type }, {}],
    ),
  ])('%j has only the values that a row can have', async (part, syntax) => {
    const { nodes } = await table({ index: [{ name: 'key', ...part }] });
    expect(nodes.labKey.syntax).toMatchObject(syntax);
  });

  test('an augmenting table has the index of its base', async () => {
    const { nodes, remarks } = await exported((agent) => {
      const base = agent.table(`${ROOT}.2`, { name: 'port', index: [ID], columns: VALUE, rows });
      const columns = { alias: { id: 1, type: 'DisplayString', writable: true } };
      base.augment(`${ROOT}.1`, { name: 'portExtra', columns, set });
    });
    expect(nodes.portExtraEntry.augments.name).toBe('portEntry');
    expect(indexOf(nodes.portExtraEntry)).toEqual(['portId']);
    expect(nodes.portExtraAlias.access).toBe('read-write');
    expect(remarks).toEqual([]);
  });

  test("a shared table's index is where its values are allocated, if the module has that object", async () => {
    const { nodes } = await exported((agent) => {
      const shared = (arc, oid) => agent.sharedTable(`${ROOT}.${arc}`, { index: [{ ...ID, oid }], columns: VALUE });
      shared(2, `${ROOT}.1.1.5`);
      shared(1, `${ROOT}.1.1.5`);
      shared(3, '1.3.6.1.2.1.2.2.1.1');
    });
    expect(nodes.lab1Id.oid).toBe(`${ROOT}.1.1.5`);
    expect([1, 2, 3].flatMap((n) => indexOf(nodes[`lab${n}Entry`]))).toEqual(['lab1Id', 'lab1Id', 'lab3Id']);
    expect(nodes.lab3Id.description).toContain('1.3.6.1.2.1.2.2.1.1');
  });
});

describe('defaults', () => {
  const withDefault = (column) =>
    table({
      columns: { value: { id: 2, writable: true, ...column } },
      set: column.writable === false ? undefined : set,
    });

  test.each([
    [{ type: 'Integer32', default: -7 }, { number: -7n }],
    [{ type: 'Unsigned32', default: 2 ** 32 - 1 }, { number: 2n ** 32n - 1n }],
    [{ type: 'Integer32', enum: { 'Half-open': 3 }, default: 'Half-open' }, { label: 'halfOpen' }],
    [{ type: 'TruthValue', default: false }, { label: 'false' }],
    [{ type: 'StorageType', default: 'nonVolatile' }, { label: 'nonVolatile' }],
    [{ type: 'InetAddressType', default: 'dns' }, { label: 'dns' }],
    [{ type: 'Bits', bits: { fan: 0, Pump: 9, x: 3 }, default: ['Pump', 'fan'] }, { bits: ['fan', 'pump'] }],
    [{ type: 'Bits', bits: { fan: 0 }, default: [] }, { bits: [] }],
    [{ type: 'DisplayString', default: 'a -- b' }, hex('61202d2d2062')],
    [{ type: 'DisplayString', default: '' }, hex('')],
    [{ type: 'SnmpAdminString', default: '"é\n' }, hex('22c3a90a')],
    [{ type: 'OctetString', default: new Uint8Array() }, hex('')],
    [{ type: 'IpAddress', default: '192.0.2.1' }, hex('c0000201')],
    [{ type: 'MacAddress', default: '00:00:5e:00:53:01' }, hex('00005e005301')],
    [{ type: 'ObjectIdentifier', default: '0.0' }, { oid: [0, 0] }],
    [{ type: 'ObjectIdentifier', default: '1.3.6.1.6.1.1' }, { oid: [1, 3, 6, 1, 6, 1, 1] }],
    [{ type: 'TimeStamp', default: new Date(0) }, undefined],
    [{ type: 'Counter64', writable: false, default: 1n }, undefined],
  ])('%o', async (column, value) => {
    expect((await withDefault(column)).nodes.labValue.default).toEqual(value);
  });

  test('an OID that points into an object is left out', async () => {
    const { nodes, warnings } = await withDefault({ type: 'ObjectIdentifier', default: `${ROOT}.1.1.2.7` });
    expect(nodes.labValue.default).toBeUndefined();
    expect(warnings).toEqual([
      `${ROOT}.1.1.2 (labValue): its default is left out, because a MIB cannot name ${ROOT}.1.1.2.7`,
    ]);
  });
});
