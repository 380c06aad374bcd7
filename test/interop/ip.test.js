import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { createNetwork } from '../master/transport/namespaces.js';
import { OURS, runTool, startInside, startOurs, startTheirs, THEIRS } from './same-host.js';

const SOCKETS = fileURLToPath(new URL('ip-sockets.js', import.meta.url));

// Names are below mib-2. docs/host.md gives the reason for each exception.
/** ipAddressSpinLock, ipv6ScopeZoneIndexTable and ipDefaultRouterTable. */
const NOT_SERVED = /^4\.(33|36|37)\./;
/** The last arc of an IPv6 route's policy. */
const POLICY = /(?<=^4\.24\.7\.1\.\d+\.2\.16(\.\d+){17}\.3\.0\.0\.)\d+/;
/** The interface of a link-local or multicast route, of which there is one for each policy. */
const ANY_INTERFACE = /^4\.24\.7\.1\.7\.2\.16\.25[45]\./;
/** ipReasmTimeout, IPv6's OutTransmits, the refresh rates, ipNetToPhysicalLastUpdated and ICMPv6's OutErrors. */
const OTHER_VALUE = /^(4\.13|4\.31\.[13]\.1\.(3[01]\.2|47)|4\.35\.1\.5|5\.29\.1\.5\.2)\b/;
/** The agents' and the tools' own sockets come and go. */
const PASSING_SOCKET = /^7\.(5\.1\.\d\.0\.0\.0\.0|7\.1\.8\.1\.4\.0\.0\.0\.0)\.\d{5}\b|^7\.[57]\..*\.16[12]\b/;

async function walk(network, port) {
  const instances = new Map();
  for (const group of [4, 5, 6, 7]) {
    const output = await runTool(
      network,
      'snmpbulkwalk',
      '-Cr200',
      '-Onetx',
      `127.0.0.1:${port}`,
      `1.3.6.1.2.1.${group}`,
    );
    for (const [, name, value] of output.matchAll(/^\.1\.3\.6\.1\.2\.1\.(\S+) = (.*?) *$/gm)) {
      if (!NOT_SERVED.test(name) && !PASSING_SOCKET.test(name)) instances.set(name.replace(POLICY, ''), value);
    }
  }
  return instances;
}

/** A counter of snmpd's must lie between ours from before it started and ours from after. */
function differences(before, theirs, after) {
  const typeOf = (value) => value?.replace(/:.*|^\d+$/, '');
  const numberIn = (value) => BigInt(value?.split(' ')[1] ?? 0);
  const agrees = (name, their, our) => {
    // We list a message type in both columns, and the named types of IPv4 before they are seen.
    if (name.startsWith('5.30.') && !their) return our === 'Counter32: 0';
    if (typeOf(their) !== typeOf(our)) return false;
    if (OTHER_VALUE.test(name) || ANY_INTERFACE.test(name)) return true;
    if (!their.startsWith('Counter')) return their === our;
    return numberIn(before.get(name)) <= numberIn(their) && numberIn(their) <= numberIn(our);
  };
  return [...new Set([...theirs.keys(), ...after.keys()])]
    .filter((name) => !agrees(name, theirs.get(name), after.get(name)))
    .map((name) => `${name}: snmpd ${theirs.get(name)}, ours ${after.get(name)}`);
}

async function expectSameWalks(network, family, options = {}) {
  await startInside(network, [process.execPath, SOCKETS, family], { ready: /^ready$/ });
  const master = await startOurs(network, { plugins: [{ bundled: 'ip', options }] });
  const before = await walk(network, OURS);
  await startTheirs(network);
  const theirs = await walk(network, THEIRS);
  // Ours are kept for a second.
  const compare = async () => differences(before, theirs, await walk(network, OURS));
  await expect.poll(compare, { interval: 1000, timeout: 20_000 }).toEqual([]);
  expect(master.warnings()).toEqual([]);
  return theirs;
}

const SECOND_LINK = [
  'link add eth1 type veth peer name eth2',
  ...['eth1', 'eth2'].flatMap((name) => [`link set ${name} addrgenmode none`, `link set ${name} up`]),
];

test('a host with every kind of address, neighbour and socket looks as it does through snmpd', async () => {
  const network = await createNetwork();
  await network.agent.ip(
    ...SECOND_LINK,
    'link set lo mtu 1500',
    'link add down0 type veth peer name down1',
    'address add 192.0.2.2/24 dev eth0',
    'address add 198.51.100.1/25 dev eth0 label eth0:web',
    'address add 10.0.0.1 peer 10.0.0.2/32 dev eth1',
    'address add 10.0.1.1 peer 10.0.2.0/24 dev eth1',
    'address add 169.254.3.4/16 dev eth1',
    'address add 192.0.2.1/28 dev eth1',
    'address add 10.9.9.9/32 dev lo',
    'address add 203.0.113.1/24 broadcast + dev down0',
    'address add 2001:db8:0:ff::1/61 dev eth1 nodad',
    'address add fe80::1/64 dev eth1 nodad',
    'address add fe80::2/64 dev eth1 nodad',
    'route add 10.7.0.0/16 via 10.0.0.2 metric 7',
    'route add 2001:db8:7::/48 via fe80::7 dev eth1',
    'neighbour add 192.0.2.10 lladdr 02:00:00:00:00:0a dev eth0',
    'neighbour add 192.0.2.11 lladdr 02:00:00:00:00:0b dev eth0 nud stale',
    'neighbour add 192.0.2.12 dev eth0 nud failed',
    'neighbour add fe80::a lladdr 02:00:00:00:00:0a dev eth0',
  );
  const walked = await expectSameWalks(network, 'ipv6');
  expect(walked.get('4.20.1.3.203.0.113.1')).toBe('IpAddress: 255.255.255.0');
  expect(walked.get('4.31.1.1.27.2')).toBe('Counter32: 1');
}, 90_000);

test('so does a host with IPv6 turned off and no iproute2', async () => {
  const network = await createNetwork();
  await network.agent.run('sh', '-c', 'echo 1 > /proc/sys/net/ipv6/conf/all/disable_ipv6');
  await network.agent.ip(
    'address flush dev eth0',
    'link add eth1 type veth peer name eth2',
    'link set eth1 up',
    'address add 192.0.2.1/24 broadcast + dev eth0',
    'address add 198.51.100.1/32 dev eth0 label eth0:web',
    'address add 10.0.0.1 peer 10.0.0.2/32 dev eth0',
    // It has no carrier, so Node does not list it.
    'address add 203.0.113.1/24 broadcast + dev eth1',
    'neighbour add 192.0.2.10 lladdr 02:00:00:00:00:0a dev eth0',
  );
  const walked = await expectSameWalks(network, 'ipv4', { iproute2: false });
  expect(walked.get('4.20.1.3.203.0.113.1')).toBe('IpAddress: 255.255.255.0');
}, 90_000);
