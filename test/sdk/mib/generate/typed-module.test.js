import fc from 'fast-check';
import { expect, test } from 'vitest';
import { typeCheck } from '../../support/compiler.js';
import { generate, LAB, LAB_MIB, labModule, object, table } from './lab-mib.js';

const HOSTILE = [
  '*/ throw 1; /*',
  '**//',
  "'); throw 1; ('",
  '\\',
  '`$' + '{boom}`',
  'a\u2028throw 1\u2029',
  '@ts-expect-error',
  'a\n// @ts-nocheck',
  '\u202e\0\ud800',
  'class',
  'with-hyphen',
  '3com',
];

/** A module with this text wherever a MIB has text. The compiler would let less through. */
const moduleWith = (text, id = 1) => {
  const syntax = { base: 'Integer32', conventions: [], labels: new Map([[text, 1]]) };
  const node = { module: text, name: text, oid: [1, 3, id], kind: 'scalar', access: 'read-only', syntax };
  return { name: text, nodes: [{ ...node, description: text, units: text, default: { label: text } }] };
};

test('no text of a MIB becomes code', () => {
  const texts = fc.array(fc.oneof(fc.constantFrom(...HOSTILE, '*', '/', '\n'), fc.string({ unit: 'binary' })));
  fc.assert(
    fc.property(texts, (parts) => {
      const text = `x${parts.join('')}`;
      const scalar = { kind: 'scalar', name: text, oid: '1.3.1', type: 'Integer32', units: text, default: text };
      expect(generate([moduleWith(text)]).mib).toEqual({ [text]: { ...scalar, enum: { [text]: 1 } } });
    }),
    { numRuns: 40 },
  );
});

test('names that objects inherit, and repeated names, get keys of their own', () => {
  const { mib } = generate(['__proto__', 'constructor', 'twice', 'twice'].map(moduleWith));
  expect(Object.keys(mib)).toEqual(['__proto___', 'constructor_', 'twice', 'twice_2']);
  expect(Object.entries(mib.__proto___.enum)).toEqual([['__proto__', 1]]);
});

test('a repeated name does not take the key of another object', () => {
  const { mib } = generate(['twice', 'twice', 'twice_2'].map(moduleWith));
  expect([mib.twice.oid, mib.twice_3.oid, mib.twice_2.oid]).toEqual(['1.3.0', '1.3.1', '1.3.2']);
});

test('a module that its file has twice is written once', () => {
  expect(generate(LAB_MIB + LAB_MIB)).toEqual(generate(LAB_MIB));
});

test('descriptions are TSDoc', () => {
  expect(generate(LAB_MIB).code).toContain(
    "      /** The trafficBytes. */\n      trafficBytes: { id: 1, type: 'Counter64' },\n",
  );
});

test.each([
  ['INTEGER { a(1), b(1), c(2) }', '1', { type: 'Integer32', enum: { a: 1, c: 2 }, default: 'a' }],
  [
    'Unsigned32 (1..2 | 9)',
    '9',
    {
      type: 'Unsigned32',
      range: [
        [1, 2],
        [9, 9],
      ],
      default: 9,
    },
  ],
  ['Counter64', '7', { type: 'Counter64', default: 7n }],
  ['DisplayString (SIZE (0..999))', '"a"', { type: 'OctetString', size: [0, 999], default: Uint8Array.of(97) }],
  ['DisplayString', '""', { type: 'DisplayString', size: [0, 255], default: '' }],
  ['DateAndTime', "'07D00101020000002B0200'H", { type: 'DateAndTime', default: new Date('2000-01-01T00:00:00Z') }],
  ['DateAndTime', "'07D0010102000000'H", { type: 'DateAndTime' }],
  ['TruthValue', 'true', { type: 'TruthValue', default: true }],
  ['OBJECT IDENTIFIER', 'lab', { type: 'ObjectIdentifier', default: LAB }],
])('%s with the DEFVAL %s', (syntax, value, expected) => {
  const { mib } = generate(labModule(object('it', syntax, 'read-only', 'lab 1', `DEFVAL { ${value} }`)));
  expect(mib.it).toEqual({ kind: 'scalar', name: 'it', oid: `${LAB}.1`, ...expected });
});

test('what cannot be served is left out with its cause, and the rest is written', () => {
  const { mib, omissions } = generate(
    labModule(
      object('vague', 'Unheard', 'read-only', 'lab 1'),
      table('lost', 2, 'INDEX { nowhere }'),
      object('fine', 'Integer32', 'read-only', 'lab 3'),
    ),
  );
  expect(Object.keys(mib)).toEqual(['lab', 'fine']);
  expect(omissions).toEqual([
    'vague is left out: its syntax or access is not known',
    'lostTable is left out: its index is not known',
  ]);
});

const RIGHT = `
agent.scalar(mib.mode, { get: async ({ context }) => (context ? 'on' : 'off'), set: (mode) => mode satisfies 'on' | 'off' });
agent.table(mib.portTable, {
  columns: ['portState'],
  rows: async ({ signal }) => [{ portNumber: 1, portState: 'up', signal }],
  set: (row, changes) => [row.signal.aborted, changes.portState?.length],
});
agent.table(mib.peerTable, {
  rows: (): RowOf<typeof mib.peerTable>[] => [],
  create: (row) => [row.peerName.length, row.peerAddress.length, row.peerTrusted satisfies boolean],
  destroy: (row) => row.portNumber.toFixed(),
});
agent.table(mib.trafficTable, { cursor: (from) => [{ portNumber: from.portNumber ?? 1, trafficBytes: 1n }] });
agent.sharedTable(mib.portTable, { set: (row) => row.portNumber.toFixed() }).addRow({ portState: 'up' });
agent.notify(mib.portChanged, { portNumber: 1, portState: 'up', mode: 'on' }, { context: 'a' });
agent.notify(mib.restarted);
`;

const WRONG = [
  ["agent.scalar(mib.model, { get: () => 'a', set() {} })", 'model is read-only in its MIB'],
  ["agent.scalar(mib.mode, { get: () => 'dim' })", `'"dim"' is not assignable`],
  ["agent.table(mib.portTable, { rows: () => [{ portState: 'up' }] })", "Property 'portNumber' is missing"],
  ["agent.table(mib.portTable, { rows: () => [{ portNumber: 1, portState: 'on' }] })", `'"on"' is not assignable`],
  ["agent.table(mib.portTable, { rows: () => [{ portNumber: 1, portAlais: '' }] })", 'have no field for column'],
  ["agent.table(mib.portTable, { rows: () => [], columns: ['speed'] })", `'"speed"' is not assignable`],
  [
    "agent.table(mib.portTable, { rows: () => [], writable: ['portAlias'], set: (_, c) => c.portState })",
    "'portState' does not exist",
  ],
  ['agent.table(mib.trafficTable, { rows: () => [], set() {} })', 'trafficTable is read-only in its MIB'],
  ['agent.table(mib.portTable, { rows: () => [], create() {} })', 'portTable has no RowStatus column in its MIB'],
  ["agent.notify(mib.portChanged, { portState: 'up', mode: 'on' })", "Property 'portNumber' is missing"],
  ["agent.scalar('1.1', { type: 'Integer32', get: () => 'a' })", "is not assignable to type 'Awaitable<Reading"],
];

test('right bindings and hostile modules compile, and each wrong binding is told its own fault', () => {
  const head =
    "import type { Agent, RowOf } from 'agentxd/sdk'; import { mib } from './lab.js'; declare const agent: Agent;";
  const { output } = typeCheck({
    'lab.ts': generate(LAB_MIB).code,
    'hostile.ts': generate([...HOSTILE, '__proto__'].map(moduleWith)).code,
    'right.ts': head + RIGHT,
    'wrong.ts': head + WRONG.map(([code]) => `${code};`).join('\n'),
  });
  const errors = output.split(/\n(?=\S)/);
  expect(errors.map((error) => error.split(',')[0])).toEqual(WRONG.map((_, i) => `wrong.ts(${i + 1}`));
  expect(errors).toEqual(WRONG.map(([, message]) => expect.stringContaining(message)));
  expect(output).not.toMatch(/overload|Symbol.iterator/);
});
