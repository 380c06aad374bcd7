import { expect, test } from 'vitest';
import { compileBody, compileText, moduleText, node, object } from './written-modules.js';

const TC = { imports: 'DisplayString, TruthValue FROM SNMPv2-TC Counter64, IpAddress, Unsigned32 FROM SNMPv2-SMI' };

test.for([
  ['a forward reference', `${node('a', 'b 2')} ${node('b', 'acme 1')}`, { a: '.1.2', b: '.1' }],
  ['several numbers', node('a', 'acme 1 0 4294967295'), { a: '.1.0.4294967295' }],
  ['named numbers', node('a', 'iso org(3) 6'), { org: '1.3', a: '1.3.6' }],
  ['numbers alone', node('a', '1 3 6'), { a: '1.3.6' }],
  ['a name with its module', node('a', 'SNMPv2-SMI.mib-2 9'), { a: '1.3.6.1.2.1.9' }],
  ['a node called iso', `${node('iso', 'acme 1')} ${node('a', 'iso 2')}`, { iso: '.1', a: '.1.2' }],
  ['a comment that ends within its line', `-- one -- ${node('a', 'acme -- two -- 1')}`, { a: '.1' }],
  ['a number after a comment in an OID', node('a', 'acme -- one -- 1\n2'), { a: '.1.2' }],
  ['a macro after a comment', `-- one -- ${object('a', 'acme 1')}`, { a: '.1' }],
  ['a comment that touches a name', node('a', 'acme--7 }\n1'), { a: '.1' }],
  ['rules of dashes', `---\n-----\n------- x -----\n${node('a', 'acme 1')}`, { a: '.1' }],
  ['a quote in a comment', `-- 19" rack\n${node('a', 'acme 1')}`, { a: '.1' }],
  ['brackets in comments', `-- { ( [\n${node('a', 'acme -- } )\n1')} -- ::= }`, { a: '.1' }],
  [
    'dashes in a string',
    `${object('a', 'acme 1', { text: '"up -- or down"' })} ${node('b', 'a 2')}`,
    { a: '.1', b: '.1.2' },
  ],
  ['code in a string', object('a', 'acme 1', { text: `"-- \n${node('b', 'acme 2')}\nEND\n"` }), { a: '.1' }],
  ['a MACRO', `M MACRO ::= BEGIN TYPE NOTATION ::= "A" | "B" END ${node('a', 'acme 1')}`, { a: '.1' }],
  ['types named like macros', 'A ::= INTEGER Trap-Type ::= INTEGER Object-Id ::= INTEGER', {}],
  ['a trap', 'a TRAP-TYPE ENTERPRISE acme DESCRIPTION "Text." ::= 7', { a: '.0.7' }],
  ['a generic trap', 'a TRAP-TYPE ENTERPRISE { 1 3 6 1 2 1 11 } ::= 2', { a: '1.3.6.1.6.3.1.1.5.3' }],
])('%s compiles without a word', ([, body, oids]) => {
  const result = compileBody(body);
  expect([result.oids, result.messages, result.hasAllOids]).toEqual([oids, [], true]);
});

test.for([
  ['INTEGER { up(1), END(-2) }', { base: 'Integer32', labels: new Map(Object.entries({ up: 1, END: -2 })) }],
  [
    "Unsigned32 ('0A'H..'1111'b | 20)",
    {
      base: 'Unsigned32',
      range: [
        [10, 15],
        [20, 20],
      ],
    },
  ],
  ['Integer32 (MIN..MAX)', { base: 'Integer32', range: [[-(2 ** 31), 2 ** 31 - 1]] }],
  ['-- plain -- Counter64\n', { base: 'Counter64' }],
  ['BITS { a(0) }', { base: 'Bits', labels: new Map([['a', 0]]) }],
  [
    'DisplayString (SIZE (1..8))',
    { base: 'OctetString', size: [[1, 8]], displayHint: '255a', conventions: ['SNMPv2-TC::DisplayString'] },
  ],
])('the syntax %s is followed to its base', ([syntax, expected]) => {
  const { nodes, messages } = compileBody(object('a', 'acme 1', { syntax }), TC);
  expect([nodes.a.syntax, messages]).toEqual([{ conventions: [], ...expected }, []]);
});

test.for([
  ['Integer32', '-5', { number: -5n }],
  ['Counter64', '18446744073709551615', { number: 2n ** 64n - 1n }],
  ['TruthValue', 'false', { label: 'false' }],
  ['TruthValue', '1', { label: 'true' }],
  ['DisplayString', '""', { bytes: Buffer.alloc(0) }],
  ['IpAddress', "'c0000201'H", { bytes: Buffer.of(192, 0, 2, 1) }],
  ['BITS { a(0), b(9) }', '{ b }', { bits: ['b'] }],
  ['BITS { a(0), b(9) }', "'0040'H", { bits: ['b'] }],
  ['OBJECT IDENTIFIER', 'enterprises', { oid: [1, 3, 6, 1, 4, 1] }],
])('%s has the default %s', ([syntax, value, expected]) => {
  const { nodes, messages } = compileBody(object('a', 'acme 1', { syntax, more: `DEFVAL { ${value} }` }), TC);
  expect([nodes.a.default, messages]).toEqual([expected, []]);
});

test('tables, their indexes and the objects of notifications are recognised', () => {
  const { nodes, messages } = compileBody(
    [
      object('table', 'acme 1', { syntax: 'SEQUENCE OF Row' }),
      object('row', 'table 1', { syntax: 'Row', more: 'INDEX { INTEGER, IMPLIED key }' }),
      'Row ::= SEQUENCE { key OBJECT IDENTIFIER }',
      object('key', 'acme 1 1 1', { syntax: 'OBJECT IDENTIFIER' }),
      object('wider', 'acme 2 1', { syntax: 'Row', more: 'AUGMENTS { row }' }),
      'alarm NOTIFICATION-TYPE OBJECTS { key } STATUS current DESCRIPTION "" ::= { acme 0 1 }',
      'rules MODULE-COMPLIANCE MODULE TRAP-MIB OBJECT key SYNTAX OBJECT IDENTIFIER DESCRIPTION "" ::= { acme 3 }',
    ].join('\n'),
  );
  expect(messages).toEqual([]);
  expect(
    Object.values(nodes)
      .map(({ kind }) => kind)
      .join(' '),
  ).toBe('table row column row notification compliance');
  expect(nodes.row.index.map(({ name, implied }) => [name, implied])).toEqual([
    ['index1', false],
    ['key', true],
  ]);
  expect(nodes.wider.index).toEqual(nodes.row.index);
  expect(nodes.alarm.objects).toMatchObject([{ name: 'key', kind: 'column', index: nodes.row.index }]);
});

test('a row in the form of RFC 1155 needs no INDEX', () => {
  const { nodes, messages } = compileText(`OLD DEFINITIONS ::= BEGIN EXPORTS t; IMPORTS OBJECT-TYPE FROM RFC1155-SMI;
    t OBJECT-TYPE SYNTAX SEQUENCE OF R ACCESS read-only STATUS mandatory ::= { 1 3 6 1 4 1 32473 }
    r OBJECT-TYPE SYNTAX R ACCESS read-only STATUS mandatory ::= { t 1 } END`);
  expect([nodes.r.kind, messages]).toEqual(['row', []]);
});

test('the prose around modules and the page breaks of an RFC are passed over', () => {
  const pageBreak = '\nAuthor        Informational       [Page 3]\n\f\nRFC 9999      The Acme MIB      June 2000\n';
  const { oids, messages } = compileText(
    `A 19" rack.\n${moduleText(node('a', `acme${pageBreak}1`))}It's a 5" disk.\n` +
      `${moduleText(node('b', 'a 2'), { name: 'B-MIB', imports: 'a FROM ACME-MIB' })}The "end.\n\x1a`,
  );
  expect([oids, messages]).toEqual([{ a: '.1', b: '.1.2' }, []]);
});
