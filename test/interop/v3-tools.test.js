import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startAgentxd } from '../peers/agentxd.js';
import { createManager, valueIn } from '../peers/manager.js';
import { netSnmp, startSnmpd } from '../peers/net-snmp.js';
import { CIPHERS, HASHES } from '../support/naive-usm.js';
import { userRow } from '../support/stored-rows.js';
import { OPS, SYS_NAME, userWith } from '../support/v3-rig.js';

/** As Net-SNMP spells it. */
const spelt = (protocol) =>
  protocol
    .replace(/^sha1$/, 'sha')
    .replace(/^(sha|aes)(?=\d)/, '$1-')
    .replace('-cisco', '-c')
    .toUpperCase();
const PAIRS = HASHES.flatMap((hash) => CIPHERS.map((cipher) => userWith(`${hash}-${cipher}`, hash, cipher)));
const pair = (hash, cipher) => PAIRS.find(({ name }) => name === `${hash}-${cipher}`);
let master;

beforeAll(async () => {
  master = await startAgentxd({
    plugins: [],
    system: { name: 'rack4' },
    groups: { staff: [{ level: 'authPriv', read: 'all', write: 'all' }] },
    users: [OPS, ...PAIRS.map((user) => ({ ...user, group: 'staff' }))],
  });
});
afterAll(() => master.stop());

/** Resolves to what the tool has printed. */
async function run(tool, { name, auth, priv }, args, flags = []) {
  const secrets = [
    ...(auth ? ['-a', spelt(auth.protocol), '-A', auth.password] : []),
    ...(priv ? ['-x', spelt(priv.protocol), '-X', priv.password] : []),
  ];
  const level = priv ? 'authPriv' : auth ? 'authNoPriv' : 'noAuthNoPriv';
  const common = ['-v3', '-r0', '-t20', '-On', '-u', name, '-l', level, ...secrets];
  const { stdout, stderr } = await netSnmp(tool, [...common, ...flags, `udp:127.0.0.1:${master.port}`, ...args]);
  return `${stdout}${stderr}`.trim();
}
const sysName = (user, flags = []) => run('snmpget', user, [SYS_NAME], ['-Oqv', ...flags]);
const SERVED = '"rack4"';
const UNKNOWN = 'snmpget: Unknown user name';
const WRONG = 'snmpget: Authentication failure (incorrect password, community or key)';
const DENIED = expect.stringContaining('authorizationError');

test.each(HASHES)('snmpget reads with %s and each cipher', async (hash) => {
  const results = await Promise.all(CIPHERS.map((cipher) => sysName(pair(hash, cipher))));
  expect(results).toEqual(CIPHERS.map(() => SERVED));
});

test('the tools understand each refusal', async () => {
  expect(await sysName({ ...OPS, name: 'nobody' })).toBe(UNKNOWN);
  expect(await sysName(userWith('ops', 'sha256', 'aes128', 'mistyped'))).toBe(WRONG);
  expect(await sysName({ ...OPS, priv: undefined })).toEqual(DENIED);
  expect(await sysName(OPS, ['-n', 'nowhere'])).toBe('snmpget: Bad context specified');
});

test('a tool with a wrong clock recovers from the Report', async () => {
  const { engineId } = JSON.parse(await master.waitFor('"msg":"ready"'));
  expect(await sysName(OPS, ['-e', engineId, '-Z', '0,500', '-r1'])).toBe(SERVED);
});

test('the weak choices make one warning, and the log has no password', () => {
  expect(master.output().match(/weak SNMPv3 security/g)).toHaveLength(1);
  expect(master.output()).not.toContain('maplesyrup');
});

test('the protocols have the OIDs that snmpd gives them', async () => {
  const users = HASHES.map((hash, i) => pair(hash, CIPHERS[i]));
  const lines = users.map(
    ({ name, auth, priv }) => `createUser ${name} ${spelt(auth.protocol)} ${auth.password} ${spelt(priv.protocol)}`,
  );
  const snmpd = await startSnmpd({ conf: lines.join('\n') });
  onTestFinished(() => snmpd.stop());
  async function protocolsAt(port) {
    const snmp = createManager({ port });
    const [names, auth, priv] = await Promise.all(
      [3, 5, 8].map(async (id) => (await snmp.bulkWalk(`.${userRow.entry}.${id}`)).map(valueIn)),
    );
    return users.map(({ name }) => names.indexOf(`STRING: "${name}"`)).map((at) => [auth[at].trim(), priv[at].trim()]);
  }
  expect(await protocolsAt(master.port)).toEqual(await protocolsAt(snmpd.port));
});

describe('snmpusm and snmpvacm', () => {
  const usm = (...args) => run('snmpusm', OPS, args);
  const vacm = (...args) => run('snmpvacm', OPS, args);
  const done = expect.stringMatching(/successfully/);

  test('take a user through its life', async () => {
    const ann = { ...OPS, name: 'ann' };
    for (const [tool, args, expected] of [
      [usm, 'create ann', UNKNOWN],
      [usm, 'cloneFrom ann ops', DENIED],
      [vacm, 'createSec2Group 3 ann guests', DENIED],
      [vacm, 'createAccess guests 3 3 1 system none none', DENIED],
      [vacm, 'createView system 1.3.6.1.2.1.1 ff', SERVED],
      [vacm, '-Ce createView system 1.3.6.1.2.1.0.5 fd', 'No Such Object available on this agent at this OID'],
      [vacm, 'deleteView system 1.3.6.1.2.1.0.5', SERVED],
      [usm, 'deactivate ann', UNKNOWN],
      [usm, 'activate ann', SERVED],
      [vacm, 'deleteAccess guests 3 3', DENIED],
      [vacm, 'deleteSec2Group 3 ann', DENIED],
      [usm, 'delete ann', UNKNOWN],
    ]) {
      expect([await tool(...args.split(' ')), await sysName(ann)], args).toEqual([done, expected]);
    }
  });

  test.each([
    ['md5', 'des'],
    ['sha1', 'aes128'],
    ['md5', 'aes256'],
    ['sha1', 'aes192'],
    ['sha1', 'aes256-cisco'],
    ['md5', 'aes192-cisco'],
    ['sha224', 'aes256'],
    ['sha256', 'aes128'],
    ['sha512', 'aes256'],
  ])('change the passwords of a clone with %s and %s', async (hash, cipher) => {
    const template = pair(hash, cipher);
    const name = `my-${template.name}`;
    const [first, second, third] = ['maplesyrup', 'newsyrup', 'ownsyrup'].map((word) =>
      userWith(name, hash, cipher, word),
    );
    expect([await usm('create', name, template.name), await vacm('createSec2Group', 3, name, 'staff')]).toEqual([
      done,
      done,
    ]);

    // snmpusm makes the new keys with the protocols of its own session.
    const passwd = (user, flags, old, wanted, ...whose) =>
      run('snmpusm', user, ['passwd', old.password, wanted.password, ...whose], flags);
    expect(await passwd(template, ['-Ca'], first.auth, second.auth, name)).toEqual(done);
    expect(await passwd(template, ['-Cx'], first.priv, second.priv, name)).toEqual(done);
    expect([await sysName(first), await sysName(second)]).toEqual([WRONG, SERVED]);

    // With no user named it sets the own-key columns.
    expect(await passwd(second, ['-Cx'], second.priv, third.priv)).toEqual(done);
    expect(await passwd({ ...second, priv: third.priv }, ['-Ca'], second.auth, third.auth)).toEqual(done);
    expect(await sysName(third)).toBe(SERVED);
  });

  test('cannot touch a configured user', async () => {
    expect(await usm('delete', 'ops')).toContain('notWritable');
    expect(await sysName(OPS)).toBe(SERVED);
  });
});
