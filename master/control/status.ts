import { formatRegion } from '../../sdk/agentx/pdu.js';
import { SecurityModel } from '../access/principal.js';
import type { Region } from '../dispatch/provider.js';
import type { Engine } from '../engine.js';
import { toReading } from '../manager/readings.js';
import type { Master } from '../master.js';
import { VERSION_NAMES } from '../metrics/request-counts.js';
import type { PluginStatus } from '../plugins/plugin.js';
import type { Session } from '../sessions/session.js';
import { VERSION } from '../version.js';

// `agentxd status --json` prints these as they are, so a field's name and meaning have to stay.

export interface Status {
  readonly version: string;
  readonly pid: number;
  readonly upSeconds: number;
  readonly engineId: string;
  readonly listeners: readonly { readonly protocol: string; readonly address: string; readonly up: boolean }[];
  readonly plugins: readonly PluginStatus[];
  readonly sessions: readonly SessionStatus[];
  readonly targets: readonly TargetStatus[];
  readonly notifications: { readonly sent: number; readonly queued: number; readonly dropped: number };
  /** By limit, for those that have refused something. */
  readonly refusals: Readonly<Record<string, number>>;
}

export interface SessionStatus {
  readonly id: number;
  readonly description: string;
  readonly plugin: string | null;
  /** For TCP and TLS. */
  readonly peer: string | null;
  readonly profile: string;
  readonly upSeconds: number;
  readonly regionCount: number;
  readonly regions: readonly RegionStatus[];
  readonly refused: readonly (RegionStatus & { readonly cause: string })[];
  readonly indexCount: number;
  readonly indexes: readonly { readonly object: string; readonly context: string; readonly value: string | number }[];
}

export interface RegionStatus {
  readonly subtree: string;
  readonly context: string;
  readonly priority: number;
}

export interface TargetStatus {
  readonly name: string;
  readonly use: 'notify' | 'proxy';
  readonly address: string;
  readonly version: string;
  readonly queued: number;
}

/** Of regions, and of indexes, shared among the sessions. Listing a million would hold up requests. */
const MAX_LISTED = 20_000;

export function statusOf({ engine, listeners, plugins }: Master): Status {
  const { agentx, outboxes } = engine;
  const sessions = agentx.sessions.sort((a, b) => a.id - b.id);
  const share = Math.ceil(MAX_LISTED / Math.max(sessions.length, 1));
  return {
    version: VERSION,
    pid: process.pid,
    upSeconds: Math.floor(agentx.statistics.upMs / 1000),
    engineId: `0x${engine.id.toString('hex')}`,
    listeners: listeners.list().map(({ protocol, address, isUp }) => ({ protocol, address, up: isUp })),
    plugins: plugins?.list() ?? [],
    sessions: sessions.map((session) => sessionStatus(engine, session, share)),
    targets: targetsOf(engine),
    notifications: {
      sent: outboxes.sent.trap + outboxes.sent.inform,
      queued: outboxes.pending,
      dropped: outboxes.drops.total,
    },
    refusals: Object.fromEntries(engine.limits.refusals),
  };
}

export function regionStatus(region: Omit<Region, 'provider' | 'seconds'>): RegionStatus {
  return { subtree: formatRegion(region), context: region.context, priority: region.priority };
}

function sessionStatus({ agentx }: Engine, session: Session, most: number): SessionStatus {
  const { cohort, remote } = session.connection.admission;
  return {
    id: session.id,
    description: session.description,
    plugin: cohort?.pluginName ?? null,
    peer: remote ? `${remote.address.includes(':') ? `[${remote.address}]` : remote.address}:${remote.port}` : null,
    profile: session.profile.name,
    upSeconds: Math.floor(((agentx.upTime() - session.openedAt) >>> 0) / 100),
    regionCount: session.regions.size,
    regions: first(session.regions.values(), most).map(regionStatus),
    refused: session.refusals.map(({ region, cause }) => ({ ...regionStatus(region), cause })),
    indexCount: agentx.indexes.countOf(session),
    indexes: first(agentx.indexes.heldBy(session), most).map(({ context, varbind }) => {
      const { oid, value } = toReading(varbind);
      const shown = value instanceof Uint8Array ? Buffer.from(value).toString() : (value as string | number);
      return { object: oid, context, value: shown };
    }),
  };
}

function targetsOf({ targets, store, outboxes }: Engine): TargetStatus[] {
  const proxies = store.proxies.active();
  const proxied = new Set(proxies.flatMap((row) => [targets.named(row.target), ...targets.tagged(row.tag)]));
  return targets.list().map((target) => ({
    name: target.address.name,
    use: proxied.has(target) || target.address.name.startsWith('proxy-') ? 'proxy' : 'notify',
    address: target.peer.label,
    version: VERSION_NAMES[target.principal.model - SecurityModel.v1] ?? 'unknown',
    queued: outboxes.pendingFor(target),
  }));
}

function first<Item>(items: Iterable<Item>, count: number): Item[] {
  const taken: Item[] = [];
  for (const item of items) if (taken.push(item) >= count) break;
  return taken;
}
