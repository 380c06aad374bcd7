import { isIP } from 'node:net';
import { type Bytes, parseAddress } from './address-bytes.js';
import type { Iproute2, Listings } from './iproute2.js';
import type { KernelFiles } from './kernel-files.js';
import { Pace } from './pace.js';

export const NEIGHBOUR_STATES = { reachable: 1, stale: 2, delay: 3, probe: 4 } as const;

/** A neighbour whose link-layer address is known. */
export interface Neighbour {
  readonly ifIndex: number;
  readonly bytes: Bytes;
  readonly physAddress: string;
  readonly type: 'dynamic' | 'static';
  readonly state: keyof typeof NEIGHBOUR_STATES;
}

type Listed = Listings['neighbour'];

/** Linux's ATF_ flags. */
const [COMPLETE, PERMANENT] = [2, 4];

export async function readNeighbours(files: KernelFiles, ip: Iproute2 | undefined): Promise<Neighbour[]> {
  const listed = (await ip?.list('neighbour')) ?? (await readArp(files));
  const indexOf = files.interfaceIndexes();
  const neighbours: Neighbour[] = [];
  const pace = new Pace();
  for (const { dst = '', dev, lladdr = '', state: [kernelState = ''] = [] } of listed) {
    const ifIndex = dev && indexOf(dev);
    const physAddress = physAddressOf(lladdr);
    if (!ifIndex || !physAddress || !isIP(dst)) continue;
    const state = kernelState.toLowerCase();
    neighbours.push({
      ifIndex,
      bytes: parseAddress(dst),
      physAddress,
      type: state === 'permanent' ? 'static' : 'dynamic',
      state: state === 'stale' || state === 'delay' || state === 'probe' ? state : 'reachable',
    });
    if (pace.isDue) await pace.rest();
  }
  return neighbours;
}

/** On a tunnel, `ip` shows an IP address. Nothing for another notation, such as a call sign of AX.25. */
function physAddressOf(lladdr: string): string | undefined {
  if (/^[\da-f]{2}(:[\da-f]{2})*$/i.test(lladdr)) return lladdr;
  if (!isIP(lladdr)) return undefined;
  return parseAddress(lladdr)
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join(':');
}

async function readArp(files: KernelFiles): Promise<Listed[]> {
  const listed: Listed[] = [];
  await files.eachLine('proc/net/arp', (line) => {
    const [, dst, flags, lladdr, dev] = /^(\S+) +0x\w+ +(0x\w+) +((?:\w\w:)*\w\w) +\S+ +(\S+)/.exec(line) ?? [];
    if (Number(flags) & COMPLETE)
      listed.push({ dst, dev, lladdr, state: Number(flags) & PERMANENT ? ['PERMANENT'] : [] });
  });
  return listed;
}
