import { DEFAULT_PRIORITY } from '../../sdk/agentx/pdu.js';
import { SecurityModel } from '../access/principal.js';
import type { Datastore } from '../datastore/datastore.js';
import { derived } from '../datastore/row-table.js';
import type { ProxyRow } from '../datastore/rows.js';
import type { Region } from '../dispatch/provider.js';
import { LIMITS } from '../limits.js';
import type { Logger } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { SNMP_V1, SNMP_V2C } from '../message/community-model.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType } from '../message/snmp-pdu.js';
import { SNMP_V3 } from '../message/v3-message.js';
import { Registry } from '../registry/registry.js';
import type { Target, Targets } from '../targets/targets.js';
import { ProxyProvider } from './proxy-provider.js';

/** Where a request goes in place of the local tree. */
export interface ProxyRoute {
  /** Has one region, in `context`. */
  readonly registry: Registry<Region>;
  /** Whether the row itself has admitted the principal. Otherwise its views apply. */
  readonly admits: boolean;
}

const VERSIONS: Readonly<Record<number, number>> = {
  [SecurityModel.v1]: SNMP_V1,
  [SecurityModel.v2c]: SNMP_V2C,
  [SecurityModel.usm]: SNMP_V3,
};
const MAX_CACHED_ROUTES = 256;

/** snmpProxyTable: which rows a message selects (RFC 3413 7). */
export class ProxyTable {
  readonly #store: Datastore;
  readonly #targets: Targets;
  readonly #localId: Buffer;
  readonly #log: Logger;
  readonly #rows: () => readonly ProxyRow[];
  /** Reads and sets share a provider, so that a read after a set is never given an older answer. */
  readonly #providers = new WeakMap<Target, Map<string, Registry<Region>>>();

  constructor(store: Datastore, targets: Targets, localId: Buffer, log: Logger) {
    this.#store = store;
    this.#targets = targets;
    this.#localId = localId;
    this.#log = log;
    // An entry for all of an engine's contexts takes only those that no other row names.
    const breadth = ({ configured }: ProxyRow) => Number(configured?.anyContext ?? false);
    this.#rows = derived([store.proxies], () =>
      store.proxies
        .active()
        .sort((a, b) => breadth(a) - breadth(b) || Buffer.compare(Buffer.from(a.name), Buffer.from(b.name))),
    );
  }

  /** RFC 3413 3.5.1.1: whether the proxy has registered for this engine. */
  knowsEngine(id: Uint8Array): boolean {
    return this.#rows().some(({ contextEngineId }) => Buffer.compare(contextEngineId, id) === 0);
  }

  get forwardsNotifications(): boolean {
    return this.#rows().some(({ type }) => type === 'trap' || type === 'inform');
  }

  /** RFC 3413 7.1: the first row that has a target. */
  route(request: Incoming): ProxyRoute | undefined {
    if (this.#rows().length === 0 || Buffer.byteLength(request.context) > LIMITS.contextBytes) return undefined;
    for (const row of this.select(request, request.pdu.type === SnmpType.Set ? 'write' : 'read')) {
      const target = this.#targets.named(row.target);
      if (target) return { registry: this.#registry(target, row, request), admits: !row.configured };
    }
    return undefined;
  }

  select({ contextEngineId = this.#localId, context, principal }: Incoming, type: ProxyRow['type']): ProxyRow[] {
    const admits = ({ paramsIn }: ProxyRow) => {
      const params = this.#store.params.get({ name: paramsIn } as never);
      const { model, name, level } = principal;
      return (
        params?.status === 'active' &&
        params.version === VERSIONS[model] &&
        params.model === model &&
        params.securityName === name &&
        params.level === level
      );
    };
    return this.#rows().filter(
      (row) =>
        row.type === type &&
        (row.configured?.anyContext || row.context === context) &&
        (row.configured?.anyEngine || Buffer.compare(row.contextEngineId, contextEngineId) === 0) &&
        (row.configured || admits(row)),
    );
  }

  #registry(target: Target, { configured }: ProxyRow, { context, contextEngineId }: Incoming): Registry<Region> {
    const registries = this.#providers.get(target) ?? new Map<string, Registry<Region>>();
    this.#providers.set(target, registries);
    const key = `${contextEngineId?.join()} ${context}`;
    let registry = registries.get(key);
    if (!registry) {
      if (registries.size >= MAX_CACHED_ROUTES) registries.clear();
      const scope = {
        context: configured?.remoteContext ?? context,
        contextEngineId: contextEngineId && Buffer.from(contextEngineId),
      };
      registry = new Registry();
      registry.add(
        new ProxyProvider({ peer: target.peer, faults: new ThrottledLog(this.#log, 3, 0.1), scope }).region(
          context,
          DEFAULT_PRIORITY,
        ),
      );
      registries.set(key, registry);
    }
    return registry;
  }
}
