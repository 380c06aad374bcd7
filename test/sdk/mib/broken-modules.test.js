import { expect, test } from 'vitest';
import { compileBody, compileText, moduleText, node, object } from './written-modules.js';

const REST = node('rest', 'acme 9');
const DEEP = 100_000;
const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const unassigned = object('a', '').replace(/::=.*/, '');

test.for(
  [
    [node('a', 'acme 4294967296'), '2:32: error: a sub-identifier is from 0 to 4294967295, not "4294967296"'],
    [node('a', 'acme -1'), '2:32: error: a sub-identifier is from 0 to 4294967295, not "-1"'],
    [node('a', 'acme b 1'), '2:32: error: "b" needs its number here, as in name(1); so "a" has no OID'],
    [node('a', '3 1'), '2:1: error: "a" has no valid OID: the first number must be 0, 1 or 2; so "a" has no OID'],
    [node('a', 'iso(2) 1'), '2:27: error: an OID cannot begin with "iso(2)", which is no root; so "a" has no OID'],
    [node('a', ''), '2:25: error: this OID is empty'],
    [
      node('a', `acme ${'0'.repeat(1024)}1`),
      `2:32: error: expected a name, a number or "}", found "${'0'.repeat(64)}..."`,
    ],
    [
      `${node('a', 'b 1')} ${node('c', 'a 1')}`,
      '2:27: error: "b" is neither defined nor imported; so "a" and 1 more have no OID',
    ],
    [
      node('a', 'a 1'),
      '2:1: error: these OIDs are defined by each other in a cycle: ACME-MIB::a -> ACME-MIB::a; so "a" has no OID',
    ],
    ['a OBJECT IDENTIFIER { acme 1 }', '2:1: error: "a" has no "::=" with its OID'],
    [unassigned, '2:1: error: "a" has no "::=" with its OID'],
    [
      `${unassigned} b OBJECT-TIPE ::= { acme 2 }`,
      '2:1: error: "a" has no "::=" of its own, and runs on into the next definition',
    ],
    [
      'a MODULE-IDENTITY DESCRIPTION "" b OBJECT-TIPE ::= { acme 2 }',
      '2:1: error: "a" has no "::=" of its own, and runs on into the next definition',
    ],
    ['a WIDGET-TYPE SIZE 3 ::= { acme 1 }', '2:1: error: the definition that begins with "a" is not understood'],
  ].map(([body, message]) => ({ body, message })),
)('no OID is given, and the rest resolves: $message', ({ body, message }) => {
  const { oids, messages, hasAllOids } = compileBody(`${body}\n${REST}`);
  expect([oids, hasAllOids]).toEqual([{ rest: '.9' }, false]);
  expect(messages).toContain(message);
});

test.for([
  ['types in a cycle', 'A ::= B B ::= A', 'these types are defined by each other in a cycle'],
  ['a long chain of types', `A ::= T0 ${times(DEEP, (i) => `T${i} ::= T${i + 1}`)}`, 'nested more than 32 deep'],
  ['nested braces', `A ::= ${'SEQUENCE { a '.repeat(DEEP)}${'}'.repeat(DEEP)}`, 'cannot have the type SEQUENCE'],
  ['nested brackets', `A ::= INTEGER ${'('.repeat(DEEP)}`, 'expected a number, found "("'],
  ['too many ranges', `A ::= INTEGER (${'1 | '.repeat(1024)}1)`, 'more than 1024 ranges'],
])('%s cost an object its syntax, but not its OID', ([, types, cause]) => {
  const { oids, nodes, messages, hasAllOids } = compileBody(`${types}\n${object('a', 'acme 1', { syntax: 'A' })}`);
  expect([oids, nodes.a.syntax, hasAllOids]).toEqual([{ a: '.1' }, undefined, true]);
  expect(messages.join('\n')).toContain(cause);
});

test('a chain of parents ends at 128 sub-identifiers, with one error', () => {
  const { oids, messages } = compileBody(
    `${times(DEEP, (i) => node(`n${i}`, `n${i + 1} 1`))} ${node(`n${DEEP}`, 'acme 1')}`,
  );
  expect(Object.keys(oids)).toHaveLength(121);
  expect(messages).toEqual([expect.stringContaining('it is nested more than 128 deep; so "n0" and 99879 more')]);
});

test('a name that is imported in a cycle is an error', () => {
  const { messages } = compileText(
    moduleText(node('a', 'x 1'), { imports: 'x FROM B-MIB' }) +
      moduleText('', { name: 'B-MIB', imports: 'x FROM ACME-MIB' }),
  );
  expect(messages).toEqual([expect.stringContaining('never defined: B-MIB -> ACME-MIB -> B-MIB; so "a" has no OID')]);
});

test.for([
  ['system FROM LOST-MIB', {}],
  ['other FROM B-MIB', {}],
  ['system FROM RFC1213-MIB', { a: '1.3.6.1.2.1.1.1' }],
  ['', { a: '1.3.6.1.2.1.1.1' }],
])('with the imports %j, "system" is that of MIB-II only if it cannot be a vendor\'s', ([imports, oids]) => {
  const vendor = moduleText(node('system', 'acme 5'), { name: 'B-MIB' });
  expect(compileText(moduleText(node('a', 'system 1'), { imports }) + vendor).oids).toEqual({ ...oids, system: '.5' });
});

test('a definition that lacks its "::=" does not take the OID of the next', () => {
  expect(compileBody(`${unassigned} { acme 1 }\n${object('b', 'acme 2')}`).oids).toEqual({ b: '.2' });
});

test('a MACRO that takes the END of its module is an error', () => {
  expect(compileBody(`M MACRO ::= BEGIN\n${REST}`)).toMatchObject({ hasAllOids: false });
});

test('a comment that nearly looks like code takes no exponential time', () => {
  expect(compileBody(`-- x -- ${'a(1)  '.repeat(30)}?\n${REST}`).oids).toEqual({ rest: '.9' });
});

test('diagnostics past the first thousand are counted', () => {
  const { messages } = compileBody(times(1005, (i) => node(`n_${i}`, `acme ${i}`)));
  expect(messages.slice(1000)).toEqual(['1008:1: warning: 5 more are not shown']);
});
