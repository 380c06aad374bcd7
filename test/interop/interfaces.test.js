import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createNetwork } from '../master/transport/namespaces.js';
import { OURS, runTool, startInside, startOurs, startTheirs, THEIRS } from './same-host.js';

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
  const tool = (...words) => runTool(network, ...words);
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
  const socket = 'tcp:127.0.0.1:705';
  await startOurs(network, {
    agentx: [socket],
    communities: [{ name: 'public', read: 'all', write: 'all' }],
    plugins: [{ bundled: 'interfaces', options: { writable: true } }],
  });
  await startTheirs(network);
  const theirs = await walk(THEIRS);
  expect(theirs).toContain('2.2.1.2.20 STRING: "br0"');
  await expect.poll(() => walk(OURS), { interval: 1000, timeout: 20_000 }).toEqual(theirs);

  const admin = (index) => [`1.3.6.1.2.1.2.2.1.7.${index}`, 'i', '2'];
  await tool('snmpset', '127.0.0.1', ...admin(20), ...admin(21), '1.3.6.1.2.1.31.1.1.1.18.21', 's', 'uplink');
  await host.ip('link set port0 nomaster');
  const files = ['br0/flags', 'port0/flags', 'port0/ifalias'].map((file) => `/sys/class/net/${file}`);
  expect(await host.run('cat', ...files)).toBe('0x1002\n0x1002\nuplink');

  const guest = GUEST.replace('SDK', join(installed, 'dist/sdk/index.js'));
  await startInside(network, [process.execPath, '--input-type=module', '-e', guest, socket], { ready: /^ready$/ });
  const names = await tool('snmpbulkwalk', '-Oqv', '127.0.0.1', '1.3.6.1.2.1.2.2.1.2');
  expect(names.match(/\w+/g)).toEqual(expect.arrayContaining(['lo', 'eth0', 'guest', 'br0', 'port0', 'port1']));
}, 90_000);
