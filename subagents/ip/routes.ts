import { type Bytes, lengthOfMask, parseKernelWords } from './address-bytes.js';
import type { KernelFiles } from './kernel-files.js';

/** Of each family. A full BGP table would take gigabytes as rows. */
export const MAX_ROUTES = 20_000;

export interface Route {
  readonly destination: Bytes;
  readonly prefixLength: number;
  /** All zeros if there is none. */
  readonly nextHop: Bytes;
  /** 0 if it has no interface. */
  readonly ifIndex: number;
  readonly type: 'reject' | 'local' | 'remote' | 'blackhole';
  readonly metric: number;
}

interface Listed extends Pick<Route, 'destination' | 'prefixLength' | 'nextHop' | 'metric'> {
  readonly device: string;
  readonly flags: number;
}

/** Linux's RTF_ flags. */
const [UP, GATEWAY, REJECT] = [1, 2, 0x200];
const NO_DEVICE = '*';
const IPV4_LINE = /^(\S+)\s+(\w{8})\s+(\w{8})\s+(\w{4})\s+\d+\s+\d+\s+(-?\d+)\s+(\w{8})\s/;
const IPV6_LINE = /^(\w{32}) (\w\w) \w{32} \w\w (\w{32}) (\w{8}) \w{8} \w{8} (\w{8}) +(\S+)/;

const FILES = {
  ipv4: { file: 'proc/net/route', parse: parseIpv4 },
  ipv6: { file: 'proc/net/ipv6_route', parse: parseIpv6 },
};

/** In the kernel's order, which has the preferred one first among routes to the same network. */
export async function readRoutes(files: KernelFiles, family: keyof typeof FILES) {
  const { file, parse } = FILES[family];
  const indexOf = files.interfaceIndexes();
  const routes: Route[] = [];
  let isCut = false;
  await files.eachLine(file, (line) => {
    const listed = parse(line);
    if (!listed || !(listed.flags & UP)) return true;
    isCut = routes.length === MAX_ROUTES;
    if (isCut) return false;
    const { destination, prefixLength, nextHop, metric, device } = listed;
    const ifIndex = device === NO_DEVICE ? 0 : (indexOf(device) ?? 0);
    routes.push({ destination, prefixLength, nextHop, metric, ifIndex, type: typeOf(listed) });
    return true;
  });
  return { routes, isCut };
}

function typeOf({ flags, device }: Listed): Route['type'] {
  if (flags & REJECT) return 'reject';
  if (flags & GATEWAY) return 'remote';
  return device === NO_DEVICE ? 'blackhole' : 'local';
}

function parseIpv4(line: string): Listed | undefined {
  const [, device, destination = '', nextHop = '', flags = '', metric, mask = ''] = IPV4_LINE.exec(line) ?? [];
  if (!device) return undefined;
  return {
    destination: parseKernelWords(destination),
    prefixLength: lengthOfMask(parseKernelWords(mask)),
    nextHop: parseKernelWords(nextHop),
    // Some kernels print it signed.
    metric: Number(metric) >>> 0,
    device,
    flags: Number.parseInt(flags, 16),
  };
}

function parseIpv6(line: string): Listed | undefined {
  const [, destination = '', length = '', nextHop = '', metric = '', flags = '', device] = IPV6_LINE.exec(line) ?? [];
  if (!device) return undefined;
  return {
    destination: [...Buffer.from(destination, 'hex')],
    prefixLength: Number.parseInt(length, 16),
    nextHop: [...Buffer.from(nextHop, 'hex')],
    metric: Number.parseInt(metric, 16),
    device,
    flags: Number.parseInt(flags, 16),
  };
}
