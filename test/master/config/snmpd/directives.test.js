import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { localise } from '../../../../master/security/usm/keys.js';
import { formatListen } from '../../../../master/transport/listener.js';
import { folder } from '../config-folder.js';
import { faultsOf, load, warningsOf, write } from './conf-folder.js';

const optionsOf = ({ plugins }) =>
  Object.fromEntries(plugins.map(({ bundled, settings }) => [bundled, settings.options]));

it('loads what a distribution ships, without a warning', async () => {
  write('conf.d/README', 'not read');
  const config = await load(`
    sysLocation    By the window # of the hall
    sysServices    72
    master  agentx
    agentaddress  127.0.0.1,[::1]
    view   basics  included   .1.3.6.1.2.1.1
    view   basics  included   .1.3.6.1.2.1.25.1
    rocommunity  public default -V basics
    rocommunity6 public default -V basics
    rouser later authpriv -V basics
    dontLogTCPWrappersConnects yes
    includeDir conf.d`);
  expect(config.listen.map(formatListen)).toEqual(['udp:127.0.0.1:161', 'udp6:[::1]:161']);
  expect(config).toMatchObject({
    system: { location: 'By the window # of the hall', services: 72, initial: { contact: 'root' } },
    agentx: [{ listen: { path: '/var/agentx/master' } }],
    communities: [{ name: 'public', read: 'basics', from: [{ prefixLength: 0 }, { prefixLength: 0 }] }],
    warnings: [],
  });
  expect(config.groups.get(config.members.get('later'))).toMatchObject([{ level: 3, read: 'basics' }]);
  expect(Object.keys(optionsOf(config))).toEqual(['interfaces', 'host', 'ip']);
});

describe('the daemon', () => {
  it.each([
    ['sysName a', [], ['udp:0.0.0.0:161']],
    ['sysName a', ['1161'], ['udp:0.0.0.0:1161']],
    [
      'agentaddress TCP:1161,udpv6:162\nagentaddress ::1',
      ['ipv6:[::1]:161', 'udp:'],
      ['tcp:0.0.0.0:1161', 'udp6:[::]:162', 'udp6:[::1]:161', 'udp:0.0.0.0:161'],
    ],
    ['agentaddress dtlsudp:10161,localhost', [], ['udp:localhost:161']],
  ])('listens for %j and %j', async (text, listen, expected) => {
    expect((await load(text, { listen })).listen.map(formatListen)).toEqual(expected);
  });

  it('drops privileges, unless to root', async () => {
    expect((await load('agentgroup #12\nagentuser snmp')).runAs).toMatchObject({ user: 'snmp', group: '12' });
    expect((await load('agentuser root')).runAs).toBeUndefined();
  });

  it('opens AgentX sockets only as a master', async () => {
    const lines = 'agentXSocket /run/x,tcp:localhost:705\nagentXPerms 0666 0750 root adm\nagentXTimeout 2\n';
    expect((await load(lines)).agentx).toEqual([]);
    expect((await load(`${lines}master yes`)).agentx).toMatchObject([
      { listen: { path: '/run/x' }, mode: 0o660, owner: 'root', group: 'adm', timeout: 12 },
      { listen: { host: 'localhost', port: 705 }, timeout: 12 },
    ]);
  });

  it.each([
    ['engineID "hi x"', '80001f8804226869207822'],
    ['exactEngineID 0x8000000001020304\noldEngineID 0x8000000001020305', '8000000001020304'],
    ['engineIDType 3\nengineIDNic absent0\noldEngineID "abcde"', '6162636465'],
  ])('takes its engine ID from %j', async (text, hex) => {
    expect((await load(text)).engineId.toString('hex')).toBe(hex);
  });
});

describe('users and communities', () => {
  it('localises a master key', async () => {
    // RFC 3414 A.3.1
    const { users } = await load('createUser u MD5 -m 0x9faf3283884e92834ebc9847d8edd963 AES');
    const { auth, priv } = localise(users[0], Buffer.from('000000000000000000000002', 'hex'));
    expect([auth.key, priv.key].map((key) => key.toString('hex'))).toEqual(
      Array(2).fill('526f5eed9fcce26f8964c2930787d82b'),
    );
  });

  it('keeps out the versions that are disabled', async () => {
    const config = await load(
      'rocommunity a\ncreateUser u\nrouser u noauth\n[snmp]\ndisableSNMPv1 yes\ndisableSNMPv3 1',
    );
    expect(config).toMatchObject({
      users: [],
      communities: [
        { version: 'v1', deny: true },
        { version: 'v2c', read: 'all' },
      ],
    });
  });
});

describe('targets', () => {
  it('sends to each sink, whatever the views', async () => {
    const { notify } = await load(`
      trapsink 192.0.2.1
      trapcommunity "a b"
      trap2sink -name n tcp:192.0.2.2
      informsink -s 192.0.2.9 192.0.2.3 own 1162
      createUser u SHA password1 AES
      trapsess -Ci -v3 -l authNoPriv -u u -r 1 [2001:db8::1]
      trapsess -v 3 -uv -l priv -a SHA-256 -A password2 -x AES -X password3 192.0.2.4:163`);
    expect(notify).toMatchObject([
      {
        version: 'v1',
        to: { host: '192.0.2.1', port: 162 },
        secret: { community: 'public' },
        grant: { notify: 'all' },
      },
      { version: 'v2c', to: { transport: 'tcp' }, secret: { community: 'a b' }, inform: false },
      { to: { port: 1162, source: '192.0.2.9' }, secret: { community: 'own' }, inform: true },
      { to: { transport: 'udp6' }, inform: true, retries: 1, secret: { user: { auth: { password: 'password1' } } } },
      { to: { port: 163 }, secret: { user: { name: 'v', priv: { password: 'password3' } } } },
    ]);
    expect(notify[3].secret.user.priv).toBeUndefined();
  });

  it('mounts a proxied subtree', async () => {
    expect((await load('proxy -Cn ups -v 1 -c x 192.0.2.1 .1.3.6.1.3 .1.3.6.1.2')).proxy).toMatchObject([
      { context: 'ups', version: 'v1', to: { port: 161 }, subtree: [1, 3, 6, 1, 3], remoteSubtree: [1, 3, 6, 1, 2] },
    ]);
  });
});

it('gives the subagents their options', async () => {
  const text = `
    disk / 1000\ndisk /var 5%\nincludeAllDisks 10%\nincludeAllDisks 20%\nload 12 10.5\nproc sshd 4 1\nswap 9
    extend a /bin/echo hi\nextend a /bin/false\npass_persist .1.3.6.1.4.1.32473 /bin/cat\noverride ifSpeed.2 uinteger 5`;
  const options = optionsOf(await load(text, { without: ['ip', 'interfaces'] }));
  expect(Object.keys(options)).toEqual(['host', 'scripts', 'overrides']);
  expect(options).toMatchObject({
    host: {
      disks: [
        { path: '/', minFree: 1000 },
        { path: '/var', minPercent: 5 },
      ],
      allDisks: 10,
      load: [12, 10.5],
      processes: [{ name: 'sshd', max: 4, min: 1 }],
      minSwap: 9,
    },
    scripts: { extend: [{ name: 'a', command: ['/bin/echo', 'hi'] }], passPersist: [{ command: ['/bin/cat'] }] },
    overrides: { values: [{ oid: '1.3.6.1.2.1.2.2.1.5.2' }] },
  });
});

describe('a line that is lost', () => {
  it.each([
    ['dlmod x /x.so', '1: "dlmod" is not supported, so the line is ignored'],
    ['exec .1.3.6.1.3 a /bin/true', expect.stringContaining('1: exec: it takes no OID')],
    ['frobnicate hush', '1: unknown directive "frobnicate", so the line is ignored'],
    ['rocomunity hush', '1: unknown directive "rocomunity", so the line is ignored; did you mean "rocommunity"?'],
    ['rocommunity=hush', '1: unknown directive, so the line is ignored; did you mean "rocommunity"?'],
    ['createUser u SHA password1 AES\nhush # wrapped', '2: unknown directive, so the line is ignored'],
    ['veiw v included .1', '1: unknown directive "veiw", so the line is ignored; did you mean "view"?'],
    ['rocommunity hush 10.0.0.1/8', expect.stringContaining('1: rocommunity: the source has bits beyond its mask')],
    ['rouser u\nrwuser u', '2: rwuser: as in snmpd, 1 decides, and this line is ignored'],
    ['createUser -e 0x8000000001020304 u\nrouser u', expect.stringContaining("1: createUser: the user's engine ID")],
  ])('is a warning: %j', async (text, warning) => {
    expect(await warningsOf(text)).toEqual([warning]);
  });

  it.each([
    'veiw v excluded .1.3',
    'hide v excluded .1.3',
    'view v exclude .1.3',
    'view v excluded',
    'view v excluded .1.3..6',
    'view v excluded .1.3 zz',
    'view v excluded .1.3 # comment',
    '[snmp] view v excluded .1.3',
    'com2sek s !10.0.0.1 hush',
    'com2sec s !10.0.0.1/8 hush',
    'com2sec s 10.0.0.0/255.0.255.0 hush\ncom2sec t default hush',
    'access g "" any priv exact v',
    'access g "" any hush exact v v v',
    'rocommunity two default 9.hush',
    'rouser u -V v',
    'createUser u SHA hush',
    'createUser u SHA password1 hush',
    'agentusr snmp',
    'agentuser',
    'agentadress 127.0.0.1',
    'agentaddress dtlsudp:10161',
    'includeSearch more',
    '[snmp] sourceFilterType acceptlist',
    '[snmptrapd]',
    'injectHandler read_only mibII',
    'trapsink -profile few 192.0.2.1 hush',
  ])('is an error that shows no secret: %j', async (text) => {
    expect(await faultsOf(text)).toEqual([expect.stringMatching(/^1: (?!.*hush).+; .+/)]);
  });

  it('names the other line of a clash', async () => {
    const line = 'proxy -c x 192.0.2.1 .1.3.6.1.3\n';
    expect(await faultsOf(`#\n#\n#\n${line}${line}`)).toEqual([
      expect.stringMatching(/^5: proxy: the entry at 4 already/),
    ]);
  });
});

describe('hosts.allow and hosts.deny', () => {
  const options = (allow, deny) => {
    write('etc/hosts.allow', allow);
    write('etc/hosts.deny', deny);
    return { hostsAccessDir: join(folder, 'etc') };
  };

  it.each([
    ['snmpd: 10.', '# all\nALL: ALL', 'hosts.deny:2'],
    ['sshd, \\\n snmpd: [::1] : deny', '', 'hosts.allow:1'],
  ])('stop the start if they keep hosts out: %j, %j', async (allow, deny, place) => {
    expect(await faultsOf('sysName a', options(allow, deny))).toEqual([
      expect.stringContaining(`${place}: this keeps`),
    ]);
    expect(await warningsOf('ignoreHostsAccess yes', options(allow, deny))).toEqual([]);
  });

  it.each([
    ['snmpd: ALL', 'ALL: ALL'],
    ['snmpd: 10.', 'sshd: ALL\nALL EXCEPT snmpd: ALL\n# ALL: PARANOID'],
  ])('do not matter otherwise: %j, %j', async (allow, deny) => {
    expect(await warningsOf('sysName a', options(allow, deny))).toEqual([]);
  });
});

it('chooses and describes interfaces', async () => {
  const text = `
    interface ppp* ppp 64000\ninterface ppp0 6 100\nlinkUpDownNotifications no
    include_ifmib_iface_prefix eth ^lo$ ^br.\\.1.*x # the rest is noise`;
  expect(optionsOf(await load(text)).interfaces).toEqual({
    include: ['eth*', 'lo', 'br?.1*x*'],
    notifications: false,
    overrides: [
      { name: 'ppp0', type: 6, speed: 100 },
      { name: 'ppp*', type: 23, speed: 64000 },
    ],
  });
  expect(await faultsOf('include_ifmib_iface_prefix eth[0-3]\ninterface a wire 1\ninterface a 6')).toEqual([
    expect.stringMatching(/^1: .*"eth\[0-3]" is not supported/),
    expect.stringMatching(/^2: .*"wire" is not known/),
    expect.stringMatching(/^3: .*NAME TYPE SPEED/),
  ]);
});

it.each([
  ['', 100],
  ['maxGetbulkResponses 0', 100],
  ['maxGetbulkResponses 500', 500],
  ['maxGetbulkResponses 500# for the poller', 500],
  ['maxGetbulkResponses many', 100],
  ['maxGetbulkResponses -1', undefined],
  ['maxGetbulkResponses -2', undefined],
  ['maxGetbulkResponses 2147483647', undefined],
])('limits a GetBulk as snmpd does with "%s"', async (line, count) => {
  expect((await load(`rocommunity public\n${line}`)).limits?.bulkVarbinds).toBe(count);
});
