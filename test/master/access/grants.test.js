import { describe, expect, test } from 'vitest';
import { createV3Rig, OPS, SYS_NAME, userWith } from '../../support/v3-rig.js';
import { BASE, column } from '../../support/varbinds.js';

const KEYS = userWith('ops', 'sha256', 'aes128');
const SET = ['Set', [[SYS_NAME, 'OctetString', 'x']]];
const views = Object.fromEntries([1, 2, 3, 4].map((n) => [`v${n}`, { include: `${BASE}.${n}` }]));
const CONTEXTS = ['', 'ups', 'ups2', 'pdu'];

/** `seen` gives, for each context, the numbers of the objects that a manager can walk, or its error. */
async function rigWith(settings) {
  const rig = await createV3Rig({ views, ...settings });
  for (const context of CONTEXTS) await rig.serve(BASE, { data: column(BASE, 4), region: { context } });
  const walk = async (manager) => {
    const { status } = await manager.getNext(BASE);
    return status === 'noError' ? (await manager.walk(BASE)).map(([, , n]) => n).join('') : status;
  };
  async function seen(level) {
    const results = [];
    for (const context of CONTEXTS) results.push(await walk(rig.login(KEYS, { context, level })));
    return results;
  }
  return { ...rig, walk, seen };
}

const NO = 'authorizationError';

describe('the short form', () => {
  test.each([
    [undefined, ['1', '1', '1', '1']],
    ['*', ['1', '1', '1', '1']],
    ['', ['1', NO, NO, NO]],
    ['ups', [NO, '1', NO, NO]],
    ['ups*', [NO, '1', '1', NO]],
  ])('with context %j', async (context, expected) => {
    const { seen } = await rigWith({ users: [{ ...KEYS, read: 'v1', context }] });
    expect(await seen()).toEqual(expected);
  });

  test.each([
    [{ read: 'all' }, '1234', 'noAccess'],
    [{ read: 'v2', write: 'v2' }, '2', 'noAccess'],
    [{ write: 'all' }, '', 'noError'],
    [{ notify: 'all' }, '', 'noAccess'],
    [{}, NO, NO],
  ])('with %j', async (grant, read, written) => {
    const { login, walk } = await rigWith({ users: [{ ...KEYS, ...grant }] });
    expect([await walk(login(OPS)), await login(OPS).outcome(...SET)]).toEqual([read, written]);
  });

  test('gives nothing to a community that has the name of a user, or the other way round', async () => {
    const { managerWith, login, walk } = await rigWith({
      communities: [
        { name: 'ops', read: 'v1' },
        { name: 'c', read: 'all' },
      ],
    });
    expect(await walk(managerWith({ community: 'ops' }))).toBe('1');
    expect(await login({ name: 'c' }).outcome()).toBe('unknownUserNames');
    expect(await login({ name: 'community-0002' }).outcome()).toBe('unknownUserNames');
  });
});

describe('the long form', () => {
  const users = [{ ...KEYS, group: 'staff' }];

  test('chooses by context and then by level', async () => {
    const staff = [
      { level: 'authNoPriv', read: 'v1' },
      { level: 'authPriv', context: 'u*', read: 'v2' },
      { level: 'authNoPriv', context: 'ups', read: 'v3' },
      { level: 'authPriv', read: 'v4' },
    ];
    const { seen } = await rigWith({ users, groups: { staff } });
    expect(await seen('authPriv')).toEqual(['4', '3', '2', NO]);
    expect(await seen('authNoPriv')).toEqual(['1', '3', NO, NO]);
  });

  test('tells the security models apart', async () => {
    const staff = ['any', 'v1', 'usm'].map((model, i) => ({ model, level: 'noAuthNoPriv', read: `v${i + 1}` }));
    const communities = [{ name: 'private', group: 'staff' }];
    const { manager, managerWith, login, walk } = await rigWith({ users, communities, groups: { staff } });
    expect([await walk(manager), await walk(managerWith({ version: 'v1' })), await walk(login(OPS))]).toEqual([
      '1',
      '2',
      '3',
    ]);
  });

  test('refuses a set under a rule with no write view, and does not fall back on another rule', async () => {
    const staff = [
      { level: 'authPriv', read: 'all' },
      { level: 'authNoPriv', write: 'all' },
    ];
    const { login } = await rigWith({ users, groups: { staff } });
    expect(await login(OPS).outcome(...SET)).toBe(NO);
  });
});
