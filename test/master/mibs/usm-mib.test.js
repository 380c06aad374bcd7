import { describe, expect, test } from 'vitest';
import { CIPHERS, HASHES, keyChange, keysFor } from '../../support/naive-usm.js';
import { change, cloneOf, memberRow, stateOf, userRow } from '../../support/stored-rows.js';
import { createV3Rig, ENGINE_ID, OPS, userWith } from '../../support/v3-rig.js';

const [NO_AUTH, MD5, SHA256] = [1, 2, 5].map((n) => `1.3.6.1.6.3.10.1.1.${n}`);
const [NO_PRIV, DES, AES] = [1, 2, 4].map((n) => `1.3.6.1.6.3.10.1.2.${n}`);
const ann = userRow('ann');
const ANN = { ...OPS, name: 'ann' };
const RENEWED = userWith('ann', 'sha256', 'aes128', 'newsyrup');

/** The value that turns one user's `auth` or `priv` key into another's. */
function keyFrom(kind, old, wanted) {
  const [from, to] = [old, wanted].map((user) => keysFor(user, ENGINE_ID)[kind].key);
  return keyChange(old.auth.protocol, from, to);
}

/** A rig in which `ann` is a clone of `template`, and may do what OPS may. */
async function withAnn(template = userWith('template', 'sha256', 'aes128')) {
  const rig = await createV3Rig({ users: [OPS, template] });
  const made = await rig.manager.set(
    ...ann.with(cloneOf(template.name)),
    ...memberRow(3, 'ann').with({ status: 'createAndGo', group: 'ops' }),
  );
  expect(made.status).toBe('noError');
  return rig;
}

test('a row shows its protocols and never a key', async () => {
  const { manager } = await withAnn();
  await change(manager, ann, { authKey: keyFrom('auth', ANN, RENEWED), public: 'done' });
  const cells = (await manager.walk(userRow.entry)).filter(([name]) => name.endsWith('.3.97.110.110'));
  expect(cells.map(([, , value]) => value)).toEqual(['ann', '0.0', SHA256, '', '', AES, '', '', 'done', 3, 1]);
});

describe('cloning', () => {
  test('happens once', async () => {
    const { manager, login } = await withAnn();
    await change(manager, userRow('plain'), { status: 'createAndGo' });
    for (const from of ['plain', 'nobody']) {
      expect(await change(manager, ann, { cloneFrom: userRow(from).cell('status') })).toBe('noError');
    }
    expect(await login(ANN).outcome()).toBe('noError');
  });

  test('needs an active user of this table', async () => {
    const { manager } = await withAnn();
    await change(manager, ann, { status: 'notInService' });
    const elsewhere = userRow('ops').cell('status').replace('.15.', '.16.');
    for (const cloneFrom of [ann.cell('securityName'), userRow('nobody').cell('securityName'), '0.0', elsewhere]) {
      const result = await change(manager, userRow('bob'), { status: 'createAndGo', cloneFrom });
      expect(result).toBe('inconsistentName at cloneFrom');
    }
    expect(await stateOf(manager, userRow('bob'))).toBe('absent');
  });

  test('is the only way to a protocol that works', async () => {
    const { manager, login } = await createV3Rig();
    expect(await change(manager, ann, { status: 'createAndGo', authProtocol: MD5 })).toBe(
      'inconsistentValue at status',
    );
    expect(await change(manager, ann, { status: 'createAndWait', authProtocol: MD5 })).toBe('noError');
    expect(await stateOf(manager, ann)).toBe('notReady');
    expect(await change(manager, ann, { status: 'active' })).toBe('inconsistentValue at status');
    expect(await change(manager, ann, { authKey: Buffer.alloc(32) })).toBe('inconsistentName at authKey');

    await change(manager, ann, { cloneFrom: cloneOf('ops').cloneFrom });
    expect([await stateOf(manager, ann), await login(ANN).outcome()]).toEqual(['notInService', 'unknownUserNames']);
    await change(manager, ann, { status: 'active' });
    expect(await login(ANN).outcome()).toBe('authorizationError');
  });

  test('and new keys can come in the set that creates the row', async () => {
    const { manager, login } = await createV3Rig();
    const keys = { privKey: keyFrom('priv', ANN, RENEWED), authKey: keyFrom('auth', ANN, RENEWED) };
    expect(await change(manager, ann, { ...keys, ...cloneOf('ops') })).toBe('noError');
    expect(await login(RENEWED).outcome()).toBe('authorizationError');
    expect(await login(OPS).outcome()).toBe('noError');
  });
});

describe('a protocol', () => {
  test.each([
    [{ authProtocol: '1.3.6.1.9' }, 'wrongValue at authProtocol'],
    [{ authProtocol: MD5, privProtocol: MD5 }, 'wrongValue at privProtocol'],
    [{ privProtocol: DES }, 'inconsistentValue at privProtocol'],
  ])('of a new row cannot be %j', async (values, expected) => {
    const { manager } = await createV3Rig();
    expect(await change(manager, ann, { status: 'createAndWait', ...values })).toBe(expected);
  });

  test('can only be taken away, privacy first', async () => {
    const { manager, login, storage } = await withAnn();
    for (const [values, expected] of [
      [{ authProtocol: MD5 }, 'inconsistentValue at authProtocol'],
      [{ privProtocol: DES }, 'inconsistentValue at privProtocol'],
      [{ authProtocol: NO_AUTH }, 'inconsistentValue at authProtocol'],
      [{ privProtocol: NO_PRIV }, 'noError'],
      [{ privProtocol: AES }, 'inconsistentValue at privProtocol'],
      [{ privKey: 'no effect' }, 'noError'],
      [{ authProtocol: NO_AUTH }, 'noError'],
      [{ authKey: 'no effect' }, 'noError'],
    ]) {
      expect(await change(manager, ann, values), JSON.stringify(values)).toBe(expected);
    }
    expect(await login(ANN, { level: 'authNoPriv' }).outcome()).toBe('unsupportedSecLevels');
    expect(storage.sections().usmUserTable.map(({ authKey, privKey }) => authKey.length + privKey.length)).toEqual([0]);
  });
});

describe('a key change', () => {
  test.each(HASHES.map((hash, i) => [hash, CIPHERS.at(-1 - i)]))('works under %s and %s', async (hash, cipher) => {
    const [old, renewed] = ['maplesyrup', 'newsyrup'].map((password) => userWith('ann', hash, cipher, password));
    const { manager, login } = await withAnn({ ...old, name: 'template' });
    await change(manager, ann, { authKey: keyFrom('auth', old, renewed), privKey: keyFrom('priv', old, renewed) });
    expect([await login(old).outcome(), await login(renewed).outcome()]).toEqual(['wrongDigests', 'noError']);
  });

  test.each([0, 32, 63, 65])('of %i bytes is refused, and so is the rest of its set', async (bytes) => {
    const { manager, login } = await withAnn();
    const values = { privKey: keyFrom('priv', ANN, RENEWED), authKey: Buffer.alloc(bytes) };
    expect(await change(manager, ann, values)).toBe('wrongLength at authKey');
    expect(await login(ANN).outcome()).toBe('noError');
  });

  test('that is retransmitted happens once', async () => {
    const { login } = await withAnn();
    const set = login(OPS).send('Set', ann.with({ authKey: keyFrom('auth', ANN, RENEWED) }));
    await set.reply();
    set.resend();
    expect(await login({ ...ANN, auth: RENEWED.auth }).outcome()).toBe('noError');
    expect(set.replies.map(({ status }) => status)).toEqual(['noError', 'noError']);
  });

  test('by the user itself is answered under the old keys', async () => {
    const { login } = await withAnn();
    const keys = { ownAuthKey: keyFrom('auth', ANN, RENEWED), ownPrivKey: keyFrom('priv', ANN, RENEWED) };
    expect(await change(login(ANN), ann, keys)).toBe('noError');
    expect(await login(RENEWED).outcome()).toBe('noError');
  });

  test.each(['ownAuthKey', 'ownPrivKey'])('through %s is for nobody else, whatever the view', async (column) => {
    const { manager, login } = await withAnn();
    const values = { public: 'x', [column]: Buffer.alloc(column === 'ownAuthKey' ? 64 : 32) };
    expect(await change(login(OPS), ann, values)).toBe(`noAccess at ${column}`);
    expect(await change(manager, ann, values)).toBe(`noAccess at ${column}`);
    expect(await change(manager, userRow('community-0001'), values)).toBe(`noAccess at ${column}`);
    expect(await change(login(ANN), userRow('ann', 'other engine'), values)).toBe(`noAccess at ${column}`);
  });
});

test.each(['destroy', 'notInService'])('after %s the very next request of a user fails', async (status) => {
  const { login } = await withAnn();
  const manager = login(ANN);
  expect(await change(manager, ann, { status })).toBe('noError');
  expect(await manager.outcome()).toBe('unknownUserNames');
});

test("another engine's user cannot log in here", async () => {
  const { manager, login } = await createV3Rig();
  expect(await change(manager, userRow('ann', 'other engine'), cloneOf('ops'))).toBe('noError');
  expect(await login(ANN).outcome()).toBe('unknownUserNames');
  expect(await login(ANN, { engineId: 'other engine' }).outcome()).toBe('unknownEngineIDs');
});

test.each(['1.3.6.1.6.3.15.1.2.1.0', '1.3.6.1.6.3.16.1.5.1.0'])(
  'the spin lock %s lets one of two sets through',
  async (lock) => {
    const { manager } = await createV3Rig();
    const [value] = await manager.values(lock);
    const create = async (name) =>
      (await manager.set([lock, 'Integer', value], ...userRow(name).with(cloneOf('ops')))).status;
    expect([await create('ann'), await create('bob')]).toEqual(['noError', 'inconsistentValue']);
    expect(await stateOf(manager, userRow('bob'))).toBe('absent');
  },
);
