import { networkInterfaces } from 'node:os';
import { type Bytes, formatAddress, lengthOfMask, parseAddress, parseKernelWords, prefixOf } from './address-bytes.js';
import type { Address } from './addresses.js';
import type { KernelFiles } from './kernel-files.js';
import { Pace } from './pace.js';

interface Assignment {
  readonly bytes: Bytes;
  readonly name: string;
  readonly prefixLength: number;
}

/**
 * IPv4 addresses without netlink. Node knows those of running interfaces. The routing trie has all of them but no
 * interfaces, so each of the others goes to the interface with the narrowest direct route to it.
 */
export async function inferIpv4Addresses(files: KernelFiles): Promise<Address[]> {
  const assignments = files.showOwnNetwork() ? runningAssignments() : [];
  const known = new Set(assignments.map(({ bytes }) => formatAddress(bytes)));
  const routes = await readDirectRoutes(files, new Set(assignments.map(({ name }) => name)));
  const { local, broadcast } = await readTrie(files);
  const pace = new Pace();
  for (const address of local) {
    const assignment = known.has(address) ? undefined : assignByRoute(parseAddress(address), routes);
    if (assignment) assignments.push(assignment);
    if (pace.isDue) await pace.rest();
  }

  const indexOf = files.interfaceIndexes();
  const addresses: Address[] = [];
  for (const { bytes, name, prefixLength } of assignments) {
    const ifIndex = indexOf(name);
    const mask = prefixOf([255, 255, 255, 255], prefixLength);
    const last = bytes.map((byte, at) => byte | (255 - (mask[at] ?? 0)));
    const broadcasts = name !== 'lo' && broadcast.has(formatAddress(last));
    if (ifIndex) addresses.push({ bytes, ifIndex, prefixLength, broadcast: broadcasts ? last : undefined });
    if (pace.isDue) await pace.rest();
  }
  return addresses.sort((a, b) => a.ifIndex - b.ifIndex);
}

function runningAssignments(): Assignment[] {
  let interfaces: ReturnType<typeof networkInterfaces> = {};
  try {
    interfaces = networkInterfaces();
  } catch {
    // A sandbox may forbid netlink. The routes still tell most addresses.
  }
  return Object.entries(interfaces).flatMap(([label, addresses = []]) =>
    addresses
      .filter(({ family }) => family === 'IPv4')
      .map(({ address, netmask }) => ({
        bytes: parseAddress(address),
        name: label.replace(/:.*/, ''),
        prefixLength: lengthOfMask(parseAddress(netmask)),
      })),
  );
}

/** Interfaces by `network/length`, without those whose addresses are known. */
async function readDirectRoutes(files: KernelFiles, known: ReadonlySet<string>): Promise<Map<string, string>> {
  // The file shows the main table only, and the loopback network is in the local one.
  const routes = new Map([['127.0.0.0/8', 'lo']]);
  await files.eachLine('proc/net/route', (line) => {
    const [name = '', network = '', gateway, , , , , mask = ''] = line.split(/\s+/);
    if (gateway !== '00000000' || known.has(name)) return;
    const key = `${formatAddress(parseKernelWords(network))}/${lengthOfMask(parseKernelWords(mask))}`;
    if (!routes.has(key)) routes.set(key, name);
  });
  return routes;
}

function assignByRoute(bytes: Bytes, routes: ReadonlyMap<string, string>): Assignment | undefined {
  for (let prefixLength = 32; prefixLength > 0; prefixLength--) {
    const name = routes.get(`${formatAddress(prefixOf(bytes, prefixLength))}/${prefixLength}`);
    if (name) return { bytes, name, prefixLength };
  }
  return undefined;
}

async function readTrie(files: KernelFiles) {
  const local = new Set<string>();
  const broadcast = new Set<string>();
  let leaf = '';
  await files.eachLine('proc/net/fib_trie', (line) => {
    leaf = /\|-- ([\d.]+)$/.exec(line)?.[1] ?? leaf;
    if (line.includes('/32 host LOCAL')) local.add(leaf);
    else if (line.includes('/32 link BROADCAST')) broadcast.add(leaf);
  });
  return { local, broadcast };
}
