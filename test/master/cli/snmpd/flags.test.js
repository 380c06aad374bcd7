import { describe, expect, test } from 'vitest';
import { parseFlags } from '../../../../master/cli/snmpd/flags.js';
import { withModules } from '../../../../master/cli/snmpd/modules.js';
import { parseConfig } from '../../../../master/config/load.js';

const flags = (line) => parseFlags(line.split(' '));
const ALL = ['error', 'warn', 'info', 'debug'];

test("the command lines of Debian's unit and of its older init script are understood", () => {
  expect(flags('-LOw -u Debian-snmp -g Debian-snmp -I -smux,mteTrigger,mteTriggerConf -f')).toMatchObject({
    foreground: true,
    logs: [{ kind: 'stdout', levels: ['error', 'warn'] }],
    directives: [
      { origin: '-u', text: 'agentuser Debian-snmp' },
      { origin: '-g', text: 'agentgroup Debian-snmp' },
    ],
    modules: ['-smux,mteTrigger,mteTriggerConf'],
    listen: [],
  });
  expect(flags('-Lsd -Lf /dev/null -u 107 -I -smux -p /run/snmpd.pid 127.0.0.1')).toMatchObject({
    foreground: false,
    logs: [
      { kind: 'syslog', facility: 'daemon', levels: ALL },
      { kind: 'file', path: '/dev/null' },
    ],
    directives: [{ text: 'agentuser #107' }],
    pidFile: '/run/snmpd.pid',
    listen: ['127.0.0.1'],
  });
});

test('flags may be bundled, with values attached, and among the addresses', () => {
  expect(flags('udp:1161 -frCUc/a,/b tcp:1161 -Dusm,vacm -c /c --sysName=x=y -m ALL -- -odd')).toMatchObject({
    foreground: true,
    defaultFiles: false,
    keepPidFile: true,
    debug: true,
    files: ['/a', '/b', '/c'],
    directives: [{ origin: '--sysName', text: 'sysName x=y' }],
    listen: ['udp:1161', 'tcp:1161', '-odd'],
  });
});

test.each([
  ['-Ln', []],
  ['-L e', [{ kind: 'stderr', levels: ALL }]],
  ['-LE 3', [{ kind: 'stderr', levels: ['error'] }]],
  ['-LS0-6d', [{ kind: 'syslog', facility: 'daemon', levels: ['error', 'warn', 'info'] }]],
  ['-LS 4-5 3', [{ kind: 'syslog', facility: 'local3', levels: ['warn', 'info'] }]],
  ['-LSwd', [{ kind: 'syslog', facility: 'daemon', levels: ['error', 'warn'] }]],
  ['-LF n /var/log/a', [{ kind: 'file', path: '/var/log/a', levels: ['error', 'warn', 'info'] }]],
  ['-Lf/var/log/a', [{ kind: 'file', path: '/var/log/a', levels: ALL }]],
])('%s chooses where to log', (line, logs) => {
  expect(flags(line)).toMatchObject({ logs, listen: [] });
});

test.each([
  ['-Z', 'unknown flag "-Z"'],
  ['-f -c', '-c needs a value'],
  ['-Lx', '-L needs e, o, n, f or s'],
  ['-LO', '-LO needs a priority'],
  ['-Lf', '-Lf needs a file'],
  ['-Ls mail', '"mail" is no syslog facility'],
  ['-X', '-X is not supported'],
  ['-u a\nrwcommunity', '-u has a line break'],
])('%j is refused', (line, cause) => {
  expect(() => flags(line)).toThrow(`agentxd snmpd: ${cause}`);
});

describe('-I', async () => {
  const config = await parseConfig(
    `listen: 161
plugins:
  - bundled: interfaces
  - bundled: host
  - bundled: scripts
    options: { extend: { name: a, command: [date] }, pass: { oid: 1.3.6.1.4.1.32473, command: [date] } }`,
    'a.yaml',
  );
  const entries = (...lists) =>
    Object.fromEntries(withModules(config, lists).plugins.map((e) => [e.bundled, e.settings]));

  test('changes nothing for modules that agentxd lacks', () => {
    expect(withModules(config, ['-smux,mteTrigger'])).toEqual(config);
  });

  test('leaves out subtrees, directives and whole subagents', () => {
    const { host, scripts, ...others } = entries('-hrSWRunTable,extend', '-interface,ifTable,ifXTable');
    expect(host.omit.map((oid) => oid.join('.'))).toEqual(['1.3.6.1.2.1.25.4']);
    expect(Object.keys(scripts.options)).toEqual(['pass']);
    expect(others).toEqual({});
  });

  test('has ipRouteTable in the module "ip", as snmpd has', async () => {
    const { plugins } = withModules(await parseConfig('{ listen: 161, plugins: { bundled: ip } }', 'a.yaml'), ['-ip']);
    expect(plugins[0].settings.omit).toContainEqual([1, 3, 6, 1, 2, 1, 4, 21]);
  });

  test('without a dash loads only what it names', () => {
    expect(Object.keys(entries('system_mib,ifTable'))).toEqual(['interfaces']);
  });
});
