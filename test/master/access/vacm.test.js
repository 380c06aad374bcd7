import { expect, test } from 'vitest';
import { SecurityLevel, SecurityModel } from '../../../master/access/principal.js';
import { Vacm } from '../../../master/access/vacm.js';

const { any, v1, v2c } = SecurityModel;
const { noAuthNoPriv, authNoPriv, authPriv } = SecurityLevel;

/** Rule n reads the view that holds just 1.n. Returns which rule was chosen. */
function chosen(rules, principal, context = '') {
  const vacm = new Vacm({
    members: [v1, v2c].map((model) => ({ model, securityName: 'ops', group: 'staff' })),
    rules: rules.map((rule, n) => ({
      group: 'staff',
      context: '',
      model: any,
      level: noAuthNoPriv,
      read: `${n}`,
      ...rule,
    })),
    families: rules.map((_, n) => ({ view: `${n}`, subtree: `1.${n}`, mask: new Uint8Array(), type: 'included' })),
  });
  const access = vacm.access({ model: v2c, name: 'ops', level: authNoPriv, ...principal }, context);
  return access && rules.findIndex((_, n) => access.read?.contains([1, n]));
}

test.each([
  ['the highest level that the principal reaches', [{}, { level: authNoPriv }, { level: authPriv }], 1],
  ['its own model before a higher level', [{ level: authNoPriv }, { model: v2c }, { model: v1 }], 1],
  ['no rule of another group or context', [{ group: 'guests' }, { context: 'ups' }], undefined],
  ['no rule above its level', [{ level: authPriv }], undefined],
  ['no view for a name that is not defined', [{ read: 'missing' }], -1],
])('a principal gets %s', (_, rules, expected) => {
  expect(chosen(rules)).toBe(expected);
});

test('a principal without a group gets nothing', () => {
  expect(chosen([{}], { name: 'stranger' })).toBeUndefined();
  expect(chosen([{}], { model: 3 })).toBeUndefined();
});
