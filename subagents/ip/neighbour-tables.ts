import type { Agent } from '../../sdk/index.js';
import { addressTypeOf, formatAddress } from './address-bytes.js';
import { NEIGHBOUR_STATES, type Neighbour } from './neighbours.js';
import type { Options } from './options.js';
import { Reading } from './reading.js';
import { Sightings } from './sightings.js';

const TYPES = { dynamic: 3, static: 4 } as const;

/** ipNetToMediaTable and ipNetToPhysicalTable (RFC 4293). */
export function serveNeighbours(agent: Agent<Options>, load: () => Promise<Neighbour[]>): void {
  const sightings = new Sightings<Neighbour>(
    ({ bytes, ifIndex }) => `${formatAddress(bytes)}%${ifIndex}`,
    (a, b) => a.physAddress !== b.physAddress || a.type !== b.type || a.state !== b.state,
  );
  const reading = new Reading(async () =>
    sightings.update(await load()).map(({ row: { bytes, ...neighbour }, changed }) => ({
      ...neighbour,
      addressType: addressTypeOf(bytes),
      address: formatAddress(bytes),
      changed,
    })),
  );

  agent.table('1.3.6.1.2.1.4.22', {
    name: 'ipNetToMediaTable',
    index: [
      { name: 'ifIndex', type: 'Integer32' },
      { name: 'address', type: 'IpAddress' },
    ],
    columns: {
      ifIndex: { id: 1, type: 'Integer32' },
      physAddress: { id: 2, type: 'PhysAddress' },
      address: { id: 3, type: 'IpAddress' },
      type: { id: 4, type: 'Integer32', enum: TYPES },
    },
    rows: () => reading.use((rows) => rows.filter(({ addressType }) => addressType === 'ipv4')),
  });

  agent.table('1.3.6.1.2.1.4.35', {
    name: 'ipNetToPhysicalTable',
    index: [
      { name: 'ifIndex', type: 'Integer32' },
      { name: 'addressType', type: 'InetAddressType' },
      { name: 'address', type: 'InetAddress' },
    ],
    columns: {
      physAddress: { id: 4, type: 'PhysAddress' },
      changed: { id: 5, type: 'TimeStamp' },
      type: { id: 6, type: 'Integer32', enum: TYPES },
      state: { id: 7, type: 'Integer32', enum: NEIGHBOUR_STATES },
      rowStatus: { id: 8, type: 'Integer32', enum: { active: 1 }, readsAs: 'active' },
    },
    rows: () => reading.use((rows) => rows),
  });
}
