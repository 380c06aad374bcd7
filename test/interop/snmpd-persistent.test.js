import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { netSnmp } from '../peers/net-snmp.js';
import { freePort } from '../peers/process.js';
import { asUser, home, OBJECTS, running, SYSTEM, startOurs, startSnmpdOn } from './same-conf.js';

const PASSWORD = 'two words here';

describe('after snmpd has written its persistent file', () => {
  const file = join(home, 'identity.conf');
  const persistentDir = join(home, 'persistent');
  const stored = join(persistentDir, 'snmpd.conf');
  const USERS = { a: ['SHA-256', 'AES'], 'b c': ['MD5', 'DES'], d: ['SHA', 'AES-256'], e: ['SHA', 'AES-192-C'] };
  const IDENTITY = ['1.3.6.1.6.3.10.2.1.1.0', '1.3.6.1.6.3.10.2.1.2.0'];
  const read = (agent, oids) =>
    asUser(agent, { community: 'private' }, async (manager) => (await manager.get(oids)).map(({ value }) => value));
  const getAs = ({ port }, name, [auth, priv], oid = `${SYSTEM}.6.0`) =>
    netSnmp('snmpget', [
      '-v3',
      '-lauthPriv',
      '-u',
      name,
      '-a',
      auth,
      '-A',
      PASSWORD,
      '-x',
      priv,
      '-X',
      PASSWORD,
      '-Oqv',
      '-r0',
      '-t20',
      `127.0.0.1:${port}`,
      oid,
    ]);
  let before;
  let written;
  let ours;

  beforeAll(async () => {
    mkdirSync(persistentDir);
    writeFileSync(
      file,
      'rwcommunity private 127.0.0.1\nrouser a priv\nrouser "b c" priv\nrouser e priv\nrouser late priv\n',
    );
    const creations = Object.entries(USERS).map(
      ([name, [auth, priv]]) => `createUser "${name}" ${auth} "${PASSWORD}" ${priv} "${PASSWORD}"\n`,
    );
    writeFileSync(stored, `${creations.join('')}engineBoots 41\noldEngineID 0x80001f8880aabbccdd11223344\n`);
    const snmpd = await startSnmpdOn(`${stored},${file}`, await freePort('udp'));
    const admin = ['-v2c', '-cprivate', '-t20', `127.0.0.1:${snmpd.port}`];
    await netSnmp('snmpset', [...admin, `${SYSTEM}.6.0`, 's', 'Rack 4']);
    await netSnmp('snmpvacm', [...admin, 'createView', 'v', `.${SYSTEM}.6`, 'ff']);
    await netSnmp('snmpvacm', [...admin, 'createSec2Group', 3, 'd', 'g']);
    await netSnmp('snmpvacm', [...admin, 'createAccess', 'g', 3, 3, 1, 'v', 'none', 'none']);
    before = await read(snmpd, [...IDENTITY, ...OBJECTS]);
    await running.pop().stop();
    // As net-snmp-create-v3-user leaves it.
    written = `${readFileSync(stored, 'utf8')}createUser late SHA "${PASSWORD}" AES\n`;
    writeFileSync(stored, written);
    ours = await startOurs(file, { persistentDir });
  });

  it('is the same engine and the same host, one boot later', async () => {
    const [id, boots, ...system] = before;
    expect(boots).toBe(42);
    expect(await read(ours, [...IDENTITY, ...OBJECTS])).toEqual([id, 43, ...system]);
    expect(ours.config.warnings).toEqual([]);
  });

  it('lets each user in, from keys alone', async () => {
    expect(written.match(/^createUser/gm)).toHaveLength(1);
    for (const [name, protocols] of Object.entries({ ...USERS, late: ['SHA', 'AES'] })) {
      expect(await getAs(ours, name, protocols), name).toMatchObject({ status: 0, stdout: '"Rack 4"\n' });
    }
    expect((await getAs(ours, 'd', USERS.d, `${SYSTEM}.5.0`)).stdout).toMatch(/^No Such Object/);
  });

  it('goes on counting boots, keeps what is set, and never writes that file', async () => {
    await asUser(ours, { community: 'private' }, (manager) =>
      manager.set([{ oid: `${SYSTEM}.6.0`, type: 'OctetString', value: 'Rack 5' }]),
    );
    await running.pop().stop();
    const [boots, location] = await read(await startOurs(file, { persistentDir }), [IDENTITY[1], `${SYSTEM}.6.0`]);
    expect([boots, String(location)]).toEqual([44, 'Rack 5']);
    expect(readFileSync(stored, 'utf8')).toBe(written);
  });
});
