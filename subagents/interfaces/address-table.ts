import type { Agent } from '../../sdk/index.js';
import { Flag, type Kernel } from './kernel.js';
import type { Link } from './link.js';
import type { Options } from './options.js';
import { physicalAddress } from './row.js';

/** Each interface's own address, its broadcast address and the multicast groups that it has joined. */
export function serveAddressTable(
  agent: Agent<Options>,
  kernel: Kernel,
  linksFrom: (index: number) => Iterable<Link>,
  maxAge: () => number,
): void {
  let groups = new Map<number, string[]>();
  let readAt = -Infinity;
  agent.table('1.3.6.1.2.1.31.1.4', {
    name: 'ifRcvAddressTable',
    index: [
      { name: 'ifIndex', type: 'Integer32' },
      { name: 'address', type: 'PhysAddress' },
    ],
    columns: {
      status: { id: 2, type: 'Integer32', enum: { active: 1 }, readsAs: 'active' },
      type: { id: 3, type: 'Integer32', enum: { other: 1, volatile: 2 } },
    },
    *cursor({ ifIndex = 0 }) {
      if (performance.now() - readAt >= maxAge()) {
        groups = multicastGroups(kernel.table('dev_mcast'));
        readAt = performance.now();
      }
      for (const link of linksFrom(ifIndex)) {
        const broadcast = link.flags & Flag.broadcast ? link.attribute('broadcast') : undefined;
        const fixed = [link.attribute('address'), broadcast].map((address) => physicalAddress(address));
        const addresses = [...new Set([...fixed, ...(groups.get(link.index) ?? [])])].filter(Boolean);
        for (const address of addresses.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
          yield { ifIndex: link.index, address, type: fixed.includes(address) ? 'other' : 'volatile' } as const;
        }
      }
    },
  });
}

function multicastGroups(lines: readonly string[]): Map<number, string[]> {
  const groups = new Map<number, string[]>();
  for (const line of lines) {
    const [, index, hex] = /^(\d+) .* ((?:[\da-f]{2})+)$/.exec(line) ?? [];
    if (!hex) continue;
    const joined = groups.get(Number(index)) ?? [];
    joined.push(hex.replace(/..(?!$)/g, '$&:'));
    groups.set(Number(index), joined);
  }
  return groups;
}
