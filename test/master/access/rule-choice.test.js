import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Vacm } from '../../../master/access/vacm.js';

/** The steps in the description of vacmAccessTable (RFC 3415 4), one by one. */
function naiveChoice(rules, group, { model, level }, context) {
  const preferring = (some, wanted) => (some.some(wanted) ? some.filter(wanted) : some);
  let left = rules.filter((rule) => rule.group === group && [model, 0].includes(rule.model) && rule.level <= level);
  left = left.filter(
    (rule) => rule.context === context || (rule.match === 'prefix' && context.indexOf(rule.context) === 0),
  );
  left = preferring(left, (rule) => rule.model === model);
  left = preferring(left, (rule) => rule.context === context);
  left = left.filter((rule) => left.every((other) => other.context.length <= rule.context.length));
  return left.find((rule) => left.every((other) => other.level <= rule.level));
}

const context = fc.constantFrom('', 'a', 'aé', 'aéb', 'b');
const level = fc.integer({ min: 1, max: 3 });
const rule = fc.record({
  group: fc.constantFrom('staff', 'staff', 'staff', 'guests'),
  context,
  match: fc.constantFrom('exact', 'prefix'),
  model: fc.constantFrom(0, 2, 3),
  level,
});
const table = fc.uniqueArray(rule, {
  maxLength: 20,
  size: 'max',
  selector: ({ match, ...index }) => JSON.stringify(index),
});
const principal = fc.record({ name: fc.constant('ops'), model: fc.constantFrom(1, 2, 3), level });

test('the rule that decides is the one that RFC 3415 chooses, whatever was asked before', () => {
  const groups = { 2: 'guests', 3: 'staff' };
  const members = [2, 3].map((model) => ({ model, securityName: 'ops', group: groups[model] }));
  fc.assert(
    fc.property(table, principal, fc.array(context, { minLength: 4 }), (rules, asker, contexts) => {
      const vacm = new Vacm({
        members,
        rules: rules.map((each, n) => ({ ...each, read: `${n}`, write: '', notify: `${n}` })),
        families: rules.map((_, n) => ({ view: `${n}`, subtree: `1.${n}`, mask: new Uint8Array(), type: 'included' })),
      });
      for (const asked of contexts) {
        const access = vacm.access(asker, asked);
        const chosen = (kind) => rules.find((_, n) => access?.[kind]?.contains([1, n]));
        const expected = naiveChoice(rules, groups[asker.model], asker, asked);
        expect([chosen('read'), chosen('write'), chosen('notify')]).toEqual([expected, undefined, expected]);
      }
    }),
    { numRuns: 500 },
  );
});
