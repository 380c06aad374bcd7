import { AGENTX_VERSION, CloseReason, DEFAULT_TIMEOUT } from '../../sdk/agentx/pdu.js';
import type { ObjectDeclarer } from '../../sdk/objects/objects.js';
import { parseIpAddress } from '../../sdk/smi/ip-address.js';
import { formatOid } from '../../sdk/smi/oid.js';
import { domainOf } from '../datastore/transport-address.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import type { Connection } from '../sessions/connection.js';
import type { Session } from '../sessions/session.js';

export const AGENTX_MIB = '1.3.6.1.2.1.74';
const OBJECTS = `${AGENTX_MIB}.1`;

/** RFC 3419, transportDomainLocal */
const LOCAL = '1.3.6.1.2.1.100.1.13';

const CONNECTION = { name: 'connection', type: 'Unsigned32' } as const;
const SESSION = { name: 'session', type: 'Unsigned32' } as const;

interface Place {
  readonly connection?: number;
  readonly session?: number;
  readonly region?: number;
}

/** RFC 2742. The tables are cursors over the live state, so they are never stale and never copied. */
export function serveAgentxMib(mib: ObjectDeclarer, state: AgentxState): void {
  mib.scalar(`${OBJECTS}.1.1`, { name: 'agentxDefaultTimeout', type: 'Integer32', get: () => DEFAULT_TIMEOUT });
  mib.scalar(`${OBJECTS}.1.2`, { name: 'agentxMasterAgentXVer', type: 'Integer32', get: () => AGENTX_VERSION });
  mib.scalar(`${OBJECTS}.2.1`, {
    name: 'agentxConnTableLastChange',
    type: 'TimeStamp',
    get: () => state.lastChange.connections,
  });
  mib.scalar(`${OBJECTS}.3.1`, {
    name: 'agentxSessionTableLastChange',
    type: 'TimeStamp',
    get: () => state.lastChange.sessions,
  });
  mib.scalar(`${OBJECTS}.4.1`, {
    name: 'agentxRegistrationTableLastChange',
    type: 'TimeStamp',
    get: () => state.lastChange.regions,
  });
  serveConnections(mib, state);
  serveSessions(mib, state);
  serveRegistrations(mib, state);
}

function serveConnections(mib: ObjectDeclarer, state: AgentxState): void {
  mib.table(`${OBJECTS}.2.2`, {
    name: 'agentxConnectionTable',
    index: [CONNECTION],
    columns: {
      openTime: { id: 2, type: 'TimeStamp' },
      domain: { id: 3, type: 'ObjectIdentifier' },
      address: { id: 4, type: 'OctetString' },
    },
    *cursor(from) {
      for (const connection of connectionsFrom(state, from)) {
        yield { connection: connection.id, openTime: connection.openedAt, ...transportOf(connection) };
      }
    },
  });
}

function serveSessions(mib: ObjectDeclarer, state: AgentxState): void {
  // A closed session cannot be opened again, so it is closed only when the whole set has succeeded.
  const doomed = new Set<Session>();
  mib.table(`${OBJECTS}.3.2`, {
    name: 'agentxSessionTable',
    index: [CONNECTION, SESSION],
    columns: {
      objectId: { id: 2, type: 'ObjectIdentifier' },
      description: { id: 3, type: 'SnmpAdminString' },
      adminStatus: { id: 4, type: 'Integer32', enum: { up: 1, down: 2 }, writable: true },
      openTime: { id: 5, type: 'TimeStamp' },
      version: { id: 6, type: 'Integer32' },
      timeout: { id: 7, type: 'Integer32' },
    },
    cursor: (from) => sessionRows(state, from),
    set: ({ source }, { adminStatus }) => adminStatus === 'down' && doomed.add(source),
    undo: () => doomed.clear(),
    cleanup() {
      for (const session of doomed) session.connection.expel(session, CloseReason.byManager);
      doomed.clear();
    },
  });
}

function* sessionRows(state: AgentxState, from: Place) {
  for (const source of sessionsFrom(state, from)) {
    const { connection, id, objectId, description, openedAt, timeout } = source;
    const fixed = { adminStatus: 'up', version: AGENTX_VERSION } as const;
    yield {
      connection: connection.id,
      session: id,
      objectId,
      description,
      openTime: openedAt,
      timeout,
      source,
      ...fixed,
    };
  }
}

function serveRegistrations(mib: ObjectDeclarer, state: AgentxState): void {
  mib.table(`${OBJECTS}.4.2`, {
    name: 'agentxRegistrationTable',
    index: [CONNECTION, SESSION, { name: 'region', type: 'Unsigned32' }],
    columns: {
      context: { id: 2, type: 'OctetString' },
      start: { id: 3, type: 'ObjectIdentifier' },
      rangeSubid: { id: 4, type: 'Unsigned32' },
      upperBound: { id: 5, type: 'Unsigned32' },
      priority: { id: 6, type: 'Unsigned32' },
      timeout: { id: 7, type: 'Integer32' },
      instance: { id: 8, type: 'TruthValue' },
    },
    *cursor(from) {
      for (const { id: session, connection, regions } of sessionsFrom(state, from)) {
        const first = connection.id === from.connection && session === from.session ? (from.region ?? 0) : 0;
        for (const region of regions.from(first)) {
          yield { ...region, connection: connection.id, session, region: region.id, start: formatOid(region.subtree) };
        }
      }
    },
  });
}

function* connectionsFrom(state: AgentxState, from: Place): Iterable<Connection> {
  for (const connection of state.connections) {
    if (connection.id >= (from.connection ?? 0)) yield connection;
  }
}

function* sessionsFrom(state: AgentxState, from: Place): Iterable<Session> {
  for (const connection of connectionsFrom(state, from)) {
    const first = connection.id === from.connection ? (from.session ?? 0) : 0;
    for (const session of connection.sessions.values()) {
      if (session.id >= first) yield session;
    }
  }
}

function transportOf({ admission: { remote } }: Connection): { domain: string; address: Uint8Array } {
  const host = remote && parseIpAddress(remote.address);
  if (!host) return { domain: LOCAL, address: new Uint8Array(0) };
  return {
    domain: domainOf('tcp', host.length),
    address: Uint8Array.of(...host, remote.port >> 8, remote.port),
  };
}
