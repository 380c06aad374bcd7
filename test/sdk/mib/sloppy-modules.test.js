import { expect, test } from 'vitest';
import { compileBody, compileText, moduleText, node, object } from './written-modules.js';

const B = object('b', 'acme 2');
const withA = (options) => object('a', 'acme 1', options);
const withoutPlace = (messages) => messages.map((message) => message.replace(/^\d+:\d+: /, ''));
const UNCLOSED = 'this string has no closing quote, and is taken to end before the next clause';

function expectForgiven({ oids, messages, hasAllOids }, warning) {
  expect([oids, withoutPlace(messages), hasAllOids]).toEqual([{ a: '.1', b: '.2' }, [`warning: ${warning}`], true]);
}

test.for([
  ['a OBJECT IDENTIFIER := { acme 1 }', 'this should be written ::='],
  ['a OBJECT IDENTIFER ::= { acme 1 }', 'this should be written OBJECT IDENTIFIER'],
  ['a OBJECT-IDENTIFIER ::= { acme 1 }', 'this should be written OBJECT IDENTIFIER'],
  ['a ::= { acme 1 }', 'this should be written OBJECT IDENTIFIER'],
  [withA().replace('OBJECT-TYPE', 'Object_Type'), 'this should be written OBJECT-TYPE'],
  [node('a', 'acme.1'), 'the parts of an OID should have only spaces between them'],
  [`${node('a', 'acme 1')};`, '";" belongs to no definition, and is ignored'],
  [`-- -- ${node('a', 'acme 1')}`, 'this follows a doubled "--", and is read as code'],
  [`-- -- c OBJECT-TYPE\n${withA()}`, 'this follows a doubled "--", and is read as part of the comment'],
  [withA({ syntax: 'INTEGER { x(1), }' }), 'this comma is one too many'],
  [withA({ syntax: 'INTEGER { x(1) y(2) }' }), 'a comma is missing here'],
  [withA({ syntax: 'OCTET STRING SIZE (4)' }), 'this should be written (SIZE (...))'],
  [withA({ syntax: 'INTEGER (0..4294967295)' }), 'this goes beyond -2147483648..2147483647, and is cut to that'],
  [withA({ syntax: 'Gauge32' }), '"Gauge32" is neither defined nor imported; SNMPv2-SMI::Gauge32 is used'],
  [withA({ syntax: 'Gauge-32' }), '"Gauge-32" is neither defined nor imported; SNMPv2-SMI::Gauge32 is used'],
  [withA({ more: 'DEFVAL { "x" }' }), 'the DEFVAL of "a" does not fit its syntax, and is ignored'],
  [withA({ text: '"Text." stray' }), '"stray" belongs to no clause, and is ignored'],
  [`EXPORTS a, b\n${withA()}`, 'EXPORTS has no ";" at its end'],
])('%s is forgiven', ([body, warning]) => {
  expectForgiven(compileBody(`${body}\n${B}`), warning);
});

test.for([
  ['"Say "on" or "off"."', 'Say "on" or "off".', 'this string has quotes in it'],
  ['"The "STATUS" of "a--b" or "END"."', 'The "STATUS" of "a--b" or "END".', 'this string has quotes in it'],
  ['"A 5" disk."', 'A 5" disk.', 'this string has quotes in it'],
  ['“Text.”', 'Text.', 'this string has typographic quotes'],
  ['"Text.”', 'Text.', UNCLOSED],
  ['"Text.', 'Text.', UNCLOSED],
])('the description %s is forgiven', ([text, description, warning]) => {
  for (const next of ['"Text."', '"\nText."']) {
    const result = compileBody(`${withA({ text })}\n${object('b', 'acme 2', { text: next })}`);
    expectForgiven(result, warning);
    expect(result.nodes.a.description).toBe(description);
  }
});

test.for([
  [';', '', 'IMPORTS has no ";" at its end'],
  ['Integer32, ', 'Integer32 FROM SNMPv2-SMI; ', 'IMPORTS goes on after its ";"'],
  [
    ' ;',
    ' enterprises FROM RFC1155-SMI;',
    '"enterprises" is imported twice, and on its own means that of "SNMPv2-SMI"',
  ],
  ['END', '', 'module "ACME-MIB" has no END; the file may be cut short'],
  ['END', `END\n${node('c', 'acme 3')}`, 'the definitions after this END belong to no module, and are ignored'],
])('a module with %j written as %j is forgiven', ([right, wrong, warning]) => {
  expectForgiven(compileText(moduleText(`${withA()}\n${B}`).replace(right, wrong)), warning);
});

test('names may have underscores, capitals and a leading digit', () => {
  const { oids } = compileBody([node('a_b', 'acme 1'), node('Big', 'a_b 2'), node('3d', 'Big 3')].join('\n'));
  expect(oids).toEqual({ a_b: '.1', Big: '.1.2', '3d': '.1.2.3' });
});

test('a use of a name that is defined twice means the last definition before it', () => {
  const { oids, messages } = compileBody(
    [node('a', 'acme 1'), node('x', 'a 1'), node('a', 'acme 2'), node('y', 'a 1')].join('\n'),
  );
  expect([oids.x, oids.y]).toEqual(['.1.1', '.2.1']);
  expect(messages).toEqual([expect.stringMatching(/^4:1: warning: "a" is defined again, and was [\d.]+32473\.1;/)]);
});
