import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createNetwork } from '../master/transport/namespaces.js';
import { installIp } from '../peers/install.js';
import { isolate, programPath } from '../peers/net-snmp.js';
import { startProcess } from '../peers/process.js';

const [OURS, THEIRS] = [161, 162];
// Names are below mib-2. docs/host.md gives the reason for each exception.
/** ifLinkUpDownTrapEnable, ifStackTable, ifRcvAddressTable and ifStackLastChange. */
const ONLY_OURS = /^31\.1\.(1\.1\.14|2|4|6)\./;
/** The bridge's port is promiscuous. */
const OTHER_VALUE = /^31\.1\.1\.1\.16\.21$/;

const GUEST = `import { connect } from 'SDK';
const columns = { descr: { id: 2, type: 'DisplayString' } };
await connect({ name: 'guest', setup(agent) {
  const table = agent.sharedTable('1.3.6.1.2.1.2.2', { index: [{ name: 'id', type: 'Integer32' }], columns });
  table.addRow({ descr: 'guest' }).ready.then(() => console.log('ready'));
} }, { master: process.argv[1] });`;

test('interfaces look as they do through snmpd, can be set, and leave room for a shared row', async () => {
  const network = await createNetwork();
  const { agent: host, installed } = network;
  const { home } = host;
  const start = async (command, options) => {
    const started = await startProcess('nsenter', [...host.enter.slice(1), ...command], options);
    onTestFinished(() => started.stop());
  };
  const env = Object.entries(isolate(home)).map((pair) => pair.join('='));
  const tool = (name, ...words) => host.run('env', ...env, programPath(name), '-v2c', '-cpublic', '-t10', ...words);
  const walk = async (port) => {
    let output = '';
    for (const group of [2, 31]) {
      output += `${await tool('snmpbulkwalk', '-Cr200', '-One', `127.0.0.1:${port}`, `1.3.6.1.2.1.${group}`)}\n`;
    }
    return [...output.matchAll(/^\.1\.3\.6\.1\.2\.1\.(\S+) = (.*?) *$/gm)]
      .filter(([, name]) => !ONLY_OURS.test(name) && !OTHER_VALUE.test(name))
      .map(([, name, value]) => `${name} ${value.replace(/^(Counter\d+|Timeticks):.*/, '$1')}`);
  };

  await host.run('mount', '-t', 'sysfs', 'sysfs', '/sys');
  await host.ip(
    'link add br0 index 20 type bridge',
    'link add port0 index 21 type veth peer name port1 index 22',
    'link set port0 master br0 up',
    'link set port1 up promisc on',
    'link set br0 up',
  );
  await expect.poll(() => host.run('cat', '/sys/class/net/br0/operstate'), { timeout: 20_000 }).toBe('up');
  // The peers' copy of `ip` may need its own libraries.
  const bin = join(home, 'bin');
  mkdirSync(bin);
  const quoted = installIp().map((word) => `'${word}'`);
  writeFileSync(join(bin, 'ip'), `#!/bin/sh\nexec ${quoted.join(' ')} "$@"\n`, { mode: 0o755 });
  const socket = 'tcp:127.0.0.1:705';
  const settings = {
    listen: [`udp:127.0.0.1:${OURS}`],
    agentx: [socket],
    communities: [{ name: 'public', read: 'all', write: 'all' }],
    plugins: [{ bundled: 'interfaces', options: { writable: true } }],
  };
  await network.startMaster(settings, ['env', `PATH=${bin}:${process.env.PATH}`]);
  const conf = join(home, 'snmpd.conf');
  writeFileSync(conf, 'rocommunity public\n');
  const flags = ['-f', '-Le', '-r', '-C', '-c', conf, '-I', '-smux', `udp:127.0.0.1:${THEIRS}`];
  await start([programPath('snmpd'), ...flags], { env: isolate(home), ready: /^NET-SNMP version/ });
  const theirs = await walk(THEIRS);
  expect(theirs).toContain('2.2.1.2.20 STRING: "br0"');
  await expect.poll(() => walk(OURS), { interval: 1000, timeout: 10_000 }).toEqual(theirs);

  const admin = (index) => [`1.3.6.1.2.1.2.2.1.7.${index}`, 'i', '2'];
  await tool('snmpset', '127.0.0.1', ...admin(20), ...admin(21), '1.3.6.1.2.1.31.1.1.1.18.21', 's', 'uplink');
  await host.ip('link set port0 nomaster');
  const files = ['br0/flags', 'port0/flags', 'port0/ifalias'].map((file) => `/sys/class/net/${file}`);
  expect(await host.run('cat', ...files)).toBe('0x1002\n0x1002\nuplink');

  const guest = GUEST.replace('SDK', join(installed, 'dist/sdk/index.js'));
  await start([process.execPath, '--input-type=module', '-e', guest, socket], { ready: /^ready$/ });
  const names = await tool('snmpbulkwalk', '-Oqv', '127.0.0.1', '1.3.6.1.2.1.2.2.1.2');
  expect(names.match(/\w+/g)).toEqual(expect.arrayContaining(['lo', 'eth0', 'guest', 'br0', 'port0', 'port1']));
});
