import { describe, expect, test } from 'vitest';
import { elapse } from '../../support/fake-clock.js';
import { CIPHERS, HASHES, LEVELS } from '../../support/naive-usm.js';
import { createV3Rig, ENGINE_ID, OPS, outcomeOf, SYS_NAME, userWith } from '../../support/v3-rig.js';

test.each(HASHES)('%s works with each cipher', async (hash) => {
  const users = CIPHERS.map((cipher) => ({ ...userWith(cipher, hash, cipher), read: 'all' }));
  const { login } = await createV3Rig({ users, system: { name: 'rack4' } });
  for (const user of users) {
    const manager = login(user);
    expect(await manager.values(SYS_NAME)).toEqual(['rack4']);
    expect(manager.received[0].level).toBe('authPriv');
    expect(manager.lastMessage.includes('rack4')).toBe(false);
  }
});

describe('each pair of required and presented level', () => {
  const outcomes = (login, user) => Promise.all(LEVELS.map((level) => login(user, { level }).outcome()));

  test.each([
    ['noAuthNoPriv', [], ['noError', 'unsupportedSecLevels', 'unsupportedSecLevels']],
    ['authNoPriv', ['sha256'], ['authorizationError', 'noError', 'unsupportedSecLevels']],
    ['authPriv', ['sha256', 'aes128'], ['authorizationError', 'authorizationError', 'noError']],
  ])('a user with views of its own and the keys for %s must use just that', async (_, protocols, expected) => {
    const { login } = await createV3Rig({ users: [{ ...userWith('ops', ...protocols), read: 'all' }] });
    expect(await outcomes(login, OPS)).toEqual(expected);
  });

  test.each([
    ['noAuthNoPriv', ['noError', 'noError', 'noError']],
    ['authNoPriv', ['authorizationError', 'noError', 'noError']],
    ['authPriv', ['authorizationError', 'authorizationError', 'noError']],
  ])('a rule at %s takes that level or a higher one, for reads and sets', async (level, expected) => {
    const { login } = await createV3Rig({
      users: [{ ...userWith('ops', 'sha256', 'aes128'), group: 'staff' }],
      groups: { staff: [{ level, read: 'all', write: 'all' }] },
    });
    expect(await outcomes(login, OPS)).toEqual(expected);
    for (const [i, presented] of LEVELS.entries()) {
      const reply = await login(OPS, { level: presented }).exchange('Set', [[SYS_NAME, 'OctetString', presented]]);
      expect([outcomeOf(reply), reply.level]).toEqual([expected[i], presented]);
    }
  });
});

describe('the time window', () => {
  test.each([
    [{ time: 849 }, 'notInTimeWindows'],
    [{ time: 850 }, 'noError'],
    [{ time: 1150 }, 'noError'],
    [{ time: 1151 }, 'notInTimeWindows'],
    [{ boots: 0 }, 'notInTimeWindows'],
    [{ boots: 2 }, 'notInTimeWindows'],
    [{ boots: 2 ** 31 - 1, time: 2 ** 31 - 1 }, 'notInTimeWindows'],
  ])('at second 1000 of boot 1, %j gets %s', async (clock, expected) => {
    const { login } = await createV3Rig();
    await elapse(1_000_000);
    expect(await login(OPS, clock).outcome()).toBe(expected);
  });

  test('a recorded set is refused 151 s later, and after a restart', async () => {
    const { login, manager, storage } = await createV3Rig();
    const recorded = login(OPS, { time: 0, boots: 1 });
    const { resend, reply } = recorded.send('Set', [[SYS_NAME, 'OctetString', 'old']]);
    await reply();
    await manager.set([SYS_NAME, 'OctetString', 'new']);
    await elapse(151_000);
    resend();
    expect(recorded.received.map(outcomeOf)).toEqual(['noError', 'notInTimeWindows']);

    const next = await createV3Rig({}, { storage: storage.reopened() });
    const again = next.login(OPS, recorded.parts);
    expect(await again.outcome('Set', [[SYS_NAME, 'OctetString', 'old']])).toBe('notInTimeWindows');
    expect(await next.manager.values(SYS_NAME)).toEqual(['new']);
  });
});

describe('the log of failed logins', () => {
  const CISCO = { ...userWith('cisco', 'sha1', 'aes256-cisco'), read: 'all' };
  const users = [OPS, CISCO, userWith('plain'), userWith('legacy', 'md5', 'des')];
  const wrongPrivacy = { ...OPS, priv: { protocol: 'aes128', password: 'not the password' } };

  test.each([
    [userWith('no\nbody'), {}, 'there is no user "no\\nbody"'],
    [OPS, { engineId: 'other' }, `it is for another engine ID; this one is 0x${ENGINE_ID.toString('hex')}`],
    [userWith('plain', 'md5'), {}, 'user "plain" has no keys for authNoPriv'],
    [userWith('ops', 'sha512'), {}, 'user "ops" has the wrong authentication protocol; it uses sha256'],
    [
      userWith('ops', 'sha256', 'aes128', 'mistyped'),
      {},
      'user "ops" has the wrong authentication password, or perhaps protocol; it uses sha256',
    ],
    [wrongPrivacy, {}, 'user "ops" has the wrong privacy password or protocol; it uses aes128'],
    [userWith('legacy', 'md5', 'aes128'), {}, 'user "legacy" has the wrong privacy protocol; it uses des'],
    [
      userWith('cisco', 'sha1', 'aes256'),
      {},
      'user "cisco" has the wrong privacy password or protocol; it uses aes256-cisco, and the manager may be using aes256, which extends the key in another way',
    ],
    [
      OPS,
      { boots: 9 },
      'user "ops" is outside the time window; the manager has not seen a restart, or this is a replay',
    ],
    [OPS, { level: 'authNoPriv' }, 'user "ops" at authNoPriv has no read view; it may need a higher security level'],
  ])('gives the likely cause (%#)', async (user, parts, cause) => {
    const { login, warnings } = await createV3Rig({ users });
    await login(user, parts).exchange();
    expect(warnings).toEqual([`refused a request from 127.0.0.1: ${cause}`]);
  });

  test('has no line for the steps of discovery', async () => {
    const { login, warnings } = await createV3Rig();
    await login({ name: '' }, { engineId: '' }).exchange();
    await login(OPS, { boots: 0, time: 0 }).exchange();
    expect(warnings).toEqual([]);
  });

  test('says a thing once a minute', async () => {
    const { login, warnings } = await createV3Rig();
    const stranger = login({ name: 'stranger' });
    for (const [wait, lines] of [
      [0, 1],
      [59_999, 1],
      [1, 2],
    ]) {
      await elapse(wait);
      await stranger.exchange();
      expect(warnings).toHaveLength(lines);
    }
  });

  test('takes ten lines of a flood, and then one in ten seconds', async () => {
    const { login, warnings } = await createV3Rig();
    const stranger = login({ name: '' });
    for (const [round, lines] of [10, 11, 12].entries()) {
      for (let i = 0; i < 300; i++) {
        stranger.parts.name = `user-${round}-${i}`;
        stranger.send('Get', []);
      }
      expect(warnings).toHaveLength(lines);
      await elapse(10_000);
    }
  });
});
