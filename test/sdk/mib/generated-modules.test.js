import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileText, moduleText, node, object } from './written-modules.js';

const GAPS = [' ', '\t', '\n', '\r\n', '\r', ' -- a "b { 7 }\n', '\n-----\n', '--\n'];

const trees = fc
  .array(
    fc.record({
      parent: fc.nat(),
      arcs: fc.array(fc.integer({ min: 0, max: 2 ** 32 - 1 }), { minLength: 1, maxLength: 3 }),
      isObject: fc.boolean(),
      rank: fc.nat(),
    }),
    { minLength: 1, maxLength: 25 },
  )
  .map((drafts) => {
    const oids = {};
    const definitions = drafts.map(({ parent, arcs, isObject, rank }, i) => {
      const above = parent % (i + 1) === i ? 'acme' : `n${parent % (i + 1)}`;
      oids[`n${i}`] = `${oids[above] ?? ''}.${arcs.join('.')}`;
      return { rank, text: (isObject ? object : node)(`n${i}`, `${above} ${arcs.join(' ')}`) };
    });
    return {
      oids,
      text: moduleText(
        definitions
          .sort((a, b) => a.rank - b.rank)
          .map(({ text }) => text)
          .join('\n'),
      ),
    };
  });

test('a tree comes back as it was written, in any order and with any layout', () => {
  fc.assert(
    fc.property(trees, fc.array(fc.constantFrom(...GAPS), { minLength: 1 }), ({ oids, text }, gaps) => {
      let i = 0;
      const result = compileText(text.replace(/ /g, () => gaps[i++ % gaps.length]));
      expect([result.oids, result.messages]).toEqual([oids, []]);
    }),
  );
});

test('the loss of any one quote, brace or keyword gives no name a wrong OID', () => {
  fc.assert(
    fc.property(trees, fc.nat(), ({ oids, text }, choice) => {
      const parts = [...text.matchAll(/["{};]|::=|[A-Z][A-Z-]+/g)];
      const { index, 0: part } = parts[choice % parts.length];
      const result = compileText(text.slice(0, index) + text.slice(index + part.length));
      expect(oids).toMatchObject(result.oids);
      if (result.hasAllOids) expect(result.oids).toEqual(oids);
    }),
  );
});

test('mangled text never throws, and each diagnostic has a place in the file', () => {
  const pieces = fc.constantFrom(
    ...'" “ \' -- { } ( ) , ; . .. ::= END BEGIN MACRO IMPORTS EXPORTS FROM DEFINITIONS SYNTAX INDEX DEFVAL AUGMENTS OBJECT MODULE TRAP-TYPE n0 -1'.split(
      ' ',
    ),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(30), fc.oneof(pieces, fc.string({ unit: 'binary' }))), {
    maxLength: 12,
  });
  fc.assert(
    fc.property(trees, edits, ({ text }, changes) => {
      const mangled = changes.reduce((all, [place, cut, piece]) => {
        const at = place % all.length;
        return `${all.slice(0, at)} ${piece} ${all.slice(at + cut)}`;
      }, text);
      const { messages, hasAllOids } = compileText(mangled);
      for (const message of messages) expect(message).toMatch(/^[1-9]\d*:[1-9]\d*: (warning|error): /);
      if (!hasAllOids) expect(messages.join()).toContain(': error: ');
    }),
  );
});
