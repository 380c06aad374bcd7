import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadSnmpdConfig } from '../../master/config/snmpd/load.js';
import { createManager } from '../../master/index.js';
import { startMaster } from '../../master/master.js';
import { isolate, netSnmp, programPath } from '../peers/net-snmp.js';
import { freePort, makeHome, removeHome, startProcess } from '../peers/process.js';
import { communityMessage, fieldsIn, pduIn } from '../support/naive-ber.js';
import { recordingLog } from '../support/rig.js';

const SYSTEM = '1.3.6.1.2.1.1';
const OBJECTS = [1, 2, 4, 5, 6].map((n) => `${SYSTEM}.${n}.0`);
const [GET, GET_NEXT, SET] = [0xa0, 0xa1, 0xa3];
const PASSWORD = 'two words here';

const home = makeHome();
const running = [];
afterAll(async () => {
  for (const agent of running) await agent.stop();
  removeHome(home);
});

async function startSnmpdOn(file, port) {
  const args = ['-f', '-Le', '-r', '-I', '-smux', '-C', '-c', file, `udp:127.0.0.1:${port},udp6:[::1]:${port}`];
  const snmpd = await startProcess(programPath('snmpd'), args, { env: isolate(home), ready: /^NET-SNMP version \S+$/ });
  running.push(snmpd);
  return { ...snmpd, port };
}

async function startOurs(file, options) {
  const port = await freePort('udp');
  const listen = [`udp:127.0.0.1:${port},udp6:[::1]:${port}`];
  const config = await loadSnmpdConfig({ files: [file], listen, without: ['interfaces', 'host', 'ip'], ...options });
  const master = await startMaster(config, recordingLog().log);
  running.push(master);
  return { ...master, port, config };
}

/** Runs `ask` with a manager, and gives its result or the name of its failure. */
async function asUser({ port }, options, ask) {
  const manager = createManager({ address: `127.0.0.1:${port}`, timeout: 20, retries: 0, ...options });
  const outcome = (asking) => asking.catch((error) => error.status ?? error.code);
  try {
    return await ask(manager, outcome);
  } finally {
    manager.close();
  }
}

describe('access is as in snmpd', () => {
  const VIEWS = `
    view all included .1
    view a included .1.3.6.1.2.1.1.1
    view a included .1.3.6.1.2.1.1.4
    view b included .1.3.6.1.2.1.1
    view b excluded .1.3.6.1.2.1.1.4.
    view b included .1.3.6.1.2.1.1.4
    view c included .1.3.6.1.2.1.1.0.0 fe:80
    view c excluded .1.3.6.1.2.1.1.2.0
    view d included .1.3.6.1.2.1.9.5 0xfd
    view e included .1.3.6.1.2.1.1.9.0 feff
    view e included .1.3.6.1.2.1.1.6 # ignored
    view f included .1 80
    view f excluded .1.3.6.1.2.1.7.5 fd.0
    vacmView 2 3 1 "g" .1.3.6.1.2.1.1.2 0x`;
  const COMMUNITIES = String.raw`
    rocommunity open
    RWCommunity "two words" 127.0.0.2
    rocommunity net 127.0.0.2/31 .1.3.6.1.2.1.1.5 # a comment
    rwcommunity net 127.0.0.0/255.255.255.0 -V c
    rocommunity mismatch 127.0.0.1/24
    rocommunity zero 0.0.0.0
    rocommunity any 0.0.0.0/0 -V d
    rocommunity named localhost -V e
    rocommunity6 six ::1 -V b
    rwcommunity6 six default
    rocommunity wrong ::1
    rocommunity denied !127.0.0.2
    rwcommunity denied default -V f
    rocommunity6 denied !::1
    rocommunity6 denied default
    rocommunity -v 2c newer
    rocommunity noview default -V undefined
    rocommunity inactive default -V g
    rocommunity "cut'short"
    rocommunity back\\slash
    rocommunity in#side
    authcommunity read,write both default -V b
    authcommunity write blind
    com2sec nobody 127.0.0.3 long
    com2sec one !127.0.0.2 long
    com2sec one default long
    com2sec6 two default long
    com2sec example default COMMUNITY
    group first v1 one
    group second v2c one
    group third v2c one
    group first any two
    group second v2c two
    group first v2c example
    access first "" any noauth exact a none none
    access first "" any noauth exact all all all
    access second "" any noauth prefix all all all
    access second "" v2c noauth exact b c none
    [snmp] rocommunity misplaced`;
  const NAMES = [
    ...'open net mismatch zero any named six wrong denied newer noview inactive cut backslash in#side both'.split(' '),
    ...['blind', 'long', 'COMMUNITY', 'misplaced', 'two words', "cut'short", 'back\\slash'],
  ];
  const USERS = `
    rouser u0
    rwuser u1 priv
    rwuser u2 noauth .1.3.6.1.2.1.1.5
    rouser u3 auth -V b
    rwuser u3 priv -V c
    rouser u4 authNoPriv -V a ""
    rouser u5 noauth -V b vlan*
    rwuser u5 priv -V all vlan1
    rouser u6
    rwuser u6
    authuser read u7 noauth -V a
    authuser write u7 priv -V b
    group staff usm u8
    authgroup read staff auth -V c
    authaccess write staff -s usm b priv vlan*
    setaccess staff vlan1 any noauth exact read a
    rwuser -s tsm u9
    vacmGroup 2 3 3 "u9" "stored"
    vacmAccess 2 3 3 2 1 "stored" "" "b" "c" "none"`;
  const rule = fc.tuple(
    ...['"" "" vlan vlan1', 'any usm', 'noauth auth priv', 'exact prefix', 'a b c all none', 'a all none'].map(
      (words) => fc.constantFrom(...words.split(' ')),
    ),
  );
  const groups = fc.sample(fc.array(rule, { minLength: 3, maxLength: 8 }), 10);
  const users = Array.from({ length: 10 + groups.length }, (_, i) => `u${i}`);
  // Keys spare both sides a megabyte of hashing for each password.
  const key = `0x${'5a'.repeat(16)}`;
  let theirs;
  let ours;

  beforeAll(async () => {
    const port = await freePort('udp');
    const file = join(home, 'access.conf');
    const lines = [
      'dontLogTCPWrappersConnects yes\nsysContact c\nsysName n\nsysLocation l\nrocommunity backend 127.0.0.1',
      'rocommunity last default\nrocommunity6 last default',
      VIEWS,
      COMMUNITIES,
      USERS,
      ...users.map((name) => `createUser ${name} MD5 -l ${key} AES -l ${key}`),
      ...groups.flatMap((rules, i) => [
        `group g${i} usm u${10 + i}`,
        ...rules.map((words) => `access g${i} ${words.join(' ')} none`),
      ]),
      // snmpd knows a context only if something is registered in it.
      ...['vlan', 'vlan1', 'vlan2'].flatMap((context) =>
        [2, 4, 5].map((n) => `proxy -Cn ${context} -v 2c -c backend -t 20 127.0.0.1:${port} .${SYSTEM}.${n}`),
      ),
      'rocommunity -v 2c inside default -V b vlan1',
    ];
    writeFileSync(file, `${lines.join('\n')}\n`);
    theirs = await startSnmpdOn(file, port);
    ours = await startOurs(file);
  });

  /** Sends each probe, and a request that is always answered after it, so that silence needs no timeout. */
  async function answers({ port }, source, community, version) {
    const socket = createSocket(source.includes(':') ? 'udp6' : 'udp4').bind(0, source);
    await once(socket, 'listening');
    const replies = new Map();
    socket.on('message', (message) => {
      const pdu = pduIn(fieldsIn(fieldsIn(message)[0].contents)[2]);
      replies.set(pdu.requestId, pdu);
    });
    const send = (name, type, requestId, oid, value = null) => {
      const varbinds = [{ name: oid.split('.').map(Number), type: value ? 4 : 5, value }];
      socket.send(
        communityMessage(version, name, { type, requestId, varbinds }),
        port,
        source === '::1' ? source : '127.0.0.1',
      );
    };
    const until = async (requestId) => {
      while (!replies.has(requestId)) await once(socket, 'message');
      return replies.get(requestId);
    };
    try {
      send(community, GET, 1, OBJECTS[0]);
      send('last', GET, 2, OBJECTS[0]);
      await until(2);
      if (!replies.has(1)) return 'silence';
      const probes = [
        ...OBJECTS.flatMap((oid) => [
          [GET, oid],
          [SET, oid, Buffer.from('x')],
        ]),
        [GET_NEXT, SYSTEM],
      ];
      const results = [];
      for (const [i, [type, ...varbind]] of probes.entries()) {
        send(community, type, 10 + i, ...varbind);
        const { error, varbinds } = await until(10 + i);
        results.push(error || `${varbinds[0].name.join('.')} ${varbinds[0].type} ${varbinds[0].value ?? ''}`);
      }
      return results;
    } finally {
      socket.close();
    }
  }

  it('for each community, source and version', async () => {
    const matrix = async (agent) => {
      const cells = {};
      for (const community of NAMES) {
        for (const source of ['127.0.0.1', '127.0.0.2', '127.0.0.3', '::1']) {
          for (const version of [0, 1])
            cells[`${community} ${source} ${version}`] = await answers(agent, source, community, version);
        }
      }
      return cells;
    };
    const expected = await matrix(theirs);
    expect(await matrix(ours)).toEqual(expected);
    expect(new Set(Object.values(expected).map(String)).size).toBeGreaterThan(15);
  });

  it('for a community with a context', async () => {
    const read = (agent) =>
      asUser(agent, { community: 'inside' }, async (manager) => (await manager.get(OBJECTS)).map(({ type }) => type));
    expect(await read(ours)).toEqual(await read(theirs));
    expect(await read(ours)).toEqual([
      'NoSuchObject',
      'ObjectIdentifier',
      'NoSuchObject',
      'OctetString',
      'NoSuchObject',
    ]);
  });

  it('for each user, level and context', async () => {
    const [auth, priv] = [
      { protocol: 'md5', key },
      { protocol: 'aes128', key },
    ];
    const probe = async (manager, outcome) => {
      const set = (oid) => outcome(manager.set([{ oid, type: 'OctetString', value: 'x' }]));
      const read = await outcome(manager.get(OBJECTS).then((readings) => readings.map(({ type }) => type)));
      // None of these is proxied: snmpd cannot pass a set on to itself.
      const written = [await set(OBJECTS[0]), await set(OBJECTS[4]), await set('1.3.6.1.4.1.32473.1.0')];
      return [read, ...written.map((status) => (/^(noAccess|authorizationError)$/.test(status) ? status : 'in view'))];
    };
    const matrix = async (agent) => {
      const cells = {};
      for (const name of users) {
        for (const [level, secrets] of [{}, { auth }, { auth, priv }].entries()) {
          for (const context of ['', 'vlan', 'vlan1', 'vlan2']) {
            cells[`${name} ${level} ${context}`] = await asUser(agent, { user: { name, ...secrets }, context }, probe);
          }
        }
      }
      return cells;
    };
    const expected = await matrix(theirs);
    expect(await matrix(ours)).toEqual(expected);
    expect(new Set(Object.values(expected).map(String)).size).toBeGreaterThan(10);
  });
});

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
    // Any other snmpd here would write the same file when it stops.
    for (const agent of running.splice(0)) await agent.stop();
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
