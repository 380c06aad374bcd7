import type { Varbind } from '../../sdk/smi/varbind.js';
import type { Region } from '../dispatch/provider.js';
import { Limits } from '../limits.js';
import { Statistics } from '../metrics/statistics.js';
import { Capabilities } from '../registry/capabilities.js';
import { IndexAllocator } from '../registry/index-allocator.js';
import { Registry } from '../registry/registry.js';
import type { Connection } from './connection.js';
import type { Session } from './session.js';

type Table = 'connections' | 'sessions' | 'regions';

/** Everything that the master knows of its subagents. AGENTX-MIB is a view of it. */
export class AgentxState {
  readonly registry = new Registry<Region>();
  readonly statistics = new Statistics();
  readonly limits: Limits;
  readonly indexes: IndexAllocator<Session>;
  readonly capabilities: Capabilities<Session | undefined>;
  /** In order of their IDs. */
  readonly connections = new Set<Connection>();
  /** Takes each valid Notify. */
  onNotify: (context: string, varbinds: readonly Varbind[]) => void = () => {};
  sessionCount = 0;
  regionCount = 0;
  /** The sysUpTime at which a row last came or went. */
  readonly lastChange: Record<Table, number> = { connections: 0, sessions: 0, regions: 0 };
  readonly upTime: () => number;
  readonly #lastId: Record<Table, number> = { connections: 0, sessions: 0, regions: 0 };

  constructor(upTime: () => number, limits = new Limits()) {
    this.limits = limits;
    this.indexes = new IndexAllocator(limits);
    this.upTime = upTime;
    this.capabilities = new Capabilities(upTime);
  }

  get sessions(): Session[] {
    return [...this.connections].flatMap((connection) => [...connection.sessions.values()]);
  }

  /** An index for a new row. RFC 2742 asks that none be used twice. */
  added(table: Table): number {
    this.changed(table);
    this.#lastId[table] = (this.#lastId[table] % 0xffff_ffff) + 1;
    return this.#lastId[table];
  }

  changed(table: Table): void {
    this.lastChange[table] = this.upTime();
  }
}
