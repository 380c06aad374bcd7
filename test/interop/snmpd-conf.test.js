import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { freePort } from '../peers/process.js';
import { communityMessage, fieldsIn, pduIn } from '../support/naive-ber.js';
import { asUser, home, OBJECTS, SYSTEM, startOurs, startSnmpdOn } from './same-conf.js';

const [GET, GET_NEXT, SET] = [0xa0, 0xa1, 0xa3];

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
