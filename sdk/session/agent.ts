import { errorName, PduType } from '../agentx/pdu.js';
import { declaring, place, type RegistrationOptions, registrationOptions } from '../objects/declaration.js';
import type { Handle } from '../objects/handles.js';
import type { Log } from '../objects/log.js';
import { bindTable, isDefinition, nameOf, notifiedVarbinds } from '../objects/mib-binding.js';
import type {
  Chosen,
  ColumnChoice,
  ColumnName,
  IfDefinition,
  IfOid,
  IndexOf,
  MibNotification,
  MibTable,
  NotifiedValues,
  OidArgument,
  WritableName,
} from '../objects/mib-declaration.js';
import type { ObjectDeclarer, Objects } from '../objects/objects.js';
import type { ColumnDeclarations, IndexDeclaration } from '../objects/table-declaration.js';
import { SNMP_TRAP_OID } from '../smi/notification.js';
import { parseOid } from '../smi/oid.js';
import type { Fields } from '../smi/table-index.js';
import type { Instance } from '../smi/typed-value.js';
import { type Claim, capabilityClaim } from './claims.js';
import { IndexClaim, type IndexReservation } from './index-reservation.js';
import type { Link } from './link.js';
import { type SharedTable, type SharedTableBinding, type SharedTableDeclaration, sharedTable } from './shared-table.js';

/** What `setup` is given. It stays valid afterwards, so objects can be added at any time. */
export interface Agent<Options = Record<string, unknown>> extends ObjectDeclarer {
  /** From the plugin's `NAME.yaml`, or from `connect`. */
  readonly options: Options;
  readonly log: Log;

  /**
   * Declares a table in which several subagents each have their own rows.
   *
   * @example
   * const workers = agent.sharedTable('1.3.6.1.4.1.32473.1.4', {
   *   index: [{ name: 'slot', type: 'Integer32' }],
   *   columns: { pid: { id: 2, type: 'Integer32' } },
   * });
   * workers.addRow({ pid: process.pid });
   */
  sharedTable<const I extends readonly IndexDeclaration[], const C extends ColumnDeclarations, Kind = unknown>(
    oid: OidArgument<Kind>,
    declaration: SharedTableDeclaration<I, C>,
    ...none: IfOid<Kind>
  ): SharedTable<I, C>;
  /**
   * Shares a table of a module that `agentxd mib types` wrote.
   *
   * @example
   * agent.sharedTable(mib.ifTable, {}).addRow({ ifDescr: 'tun0' });
   */
  sharedTable<
    T extends MibTable | string,
    Served extends ColumnName<T> = ColumnName<T>,
    Writable extends WritableName<T> = WritableName<T>,
  >(
    table: T,
    binding: ColumnChoice<Served, Writable, never> & NoInfer<SharedTableBinding<T, Chosen<T, Served, Writable, never>>>,
    ...none: IfDefinition<T>
  ): SharedTable<IndexOf<T>, Chosen<T, Served, Writable, never>>;

  /**
   * Keeps other subagents from being given the Integer32 index values of rows that this one serves in a whole table.
   *
   * @example
   * agent.reserveIndexes('1.3.6.1.2.1.2.2.1.1').add(7);
   */
  reserveIndexes(oid: string, options?: { context?: string }): IndexReservation;

  /**
   * Adds a row to the master's sysORTable.
   *
   * @example
   * agent.capabilities('1.3.6.1.4.1.32473.1.9', 'Queue statistics');
   */
  capabilities(oid: string, description: string, options?: { context?: string }): Handle;

  /**
   * Hands a notification to the master. Resolves to whether the master took it, and never rejects.
   *
   * @example
   * agent.notify('1.3.6.1.4.1.32473.1.0.1', [{ oid: '1.3.6.1.4.1.32473.1.1.0', type: 'Gauge32', value: depth }]);
   */
  notify<Kind = unknown>(
    oid: OidArgument<Kind>,
    ...rest: IfOid<Kind, [varbinds?: readonly Instance[], options?: { context?: string }]>
  ): Promise<boolean>;
  /**
   * Sends a notification of a module that `agentxd mib types` wrote. Give each of its objects by name, and the index
   * fields of those that are columns.
   *
   * @example
   * agent.notify(mib.linkDown, { ifIndex: 2, ifAdminStatus: 'up', ifOperStatus: 'down' });
   */
  notify<N extends MibNotification | string>(
    notification: N,
    ...rest: IfDefinition<N, NotifyArguments<NotifiedValues<N>>>
  ): Promise<boolean>;

  /** The master's sysUpTime, in hundredths of a second; 0 until there has been a session. */
  upTime(): number;
}

type NotifyArguments<Values> =
  Record<never, never> extends Values
    ? [values?: Values, options?: { context?: string }]
    : [values: Values, options?: { context?: string }];

/** What an agent needs of its session. */
export interface AgentHost {
  readonly objects: Objects;
  readonly defaults: RegistrationOptions;
  readonly log: Log;
  link(): Link | undefined;
  keep(claim: Claim): () => void;
  upTime(): number;
}

/** Notifications are dropped while this much is waiting for the master to read it. */
const MAX_BACKLOG_BYTES = 16 * 1024 * 1024;

export function createAgent<Options>(host: AgentHost, options: Options): Agent<Options> {
  const { objects, defaults, log, keep } = host;
  const declarer: ObjectDeclarer = objects;
  return {
    options,
    log,
    upTime: host.upTime,
    scalar: declarer.scalar.bind(objects),
    table: declarer.table.bind(objects),
    subtree: declarer.subtree.bind(objects),
    testSet: declarer.testSet.bind(objects),

    sharedTable: (target: unknown, given: object) =>
      declaring(`shared table ${nameOf(target)}`, () => {
        const [oid, declaration] = bindTable(target, given);
        return sharedTable(place(oid, declaration, defaults), declaration as never, objects, keep) as never;
      }),

    reserveIndexes: (oid, where = {}) =>
      declaring(`indexes of ${oid}`, () => {
        const claim = new IndexClaim(parseOid(oid), registrationOptions(where, defaults).context, log);
        const giveUp = keep(claim);
        let isDisposed = false;
        return {
          add: (value) => claim.want(value, !isDisposed),
          delete: (value) => claim.want(value, false),
          taken: claim.taken,
          dispose() {
            isDisposed = true;
            giveUp();
          },
        };
      }),

    capabilities: (oid, description, where = {}) =>
      declaring(`capabilities ${oid}`, () => {
        objects.tools.compile({ type: 'DisplayString' }).encode(description);
        return {
          dispose: keep(capabilityClaim(registrationOptions(where, defaults).context, parseOid(oid), description)),
        };
      }),

    async notify(target: unknown, given: unknown = [], where: { context?: string } = {}) {
      try {
        const oid = isDefinition(target) ? target.oid : (target as string);
        const varbinds = [
          objects.values.encode(SNMP_TRAP_OID, { type: 'ObjectIdentifier', value: oid }),
          ...(isDefinition(target)
            ? notifiedVarbinds(target, given as Fields, objects.tools.compile)
            : (given as Instance[]).map((instance) =>
                declaring(instance.oid, () => objects.values.encode(parseOid(instance.oid), instance)),
              )),
        ];
        const { context } = registrationOptions(where, defaults);
        const link = host.link();
        if (!link || link.backlog > MAX_BACKLOG_BYTES) return false;
        const answer = await link.ask({ type: PduType.Notify, context, varbinds }).catch(() => undefined);
        if (answer?.error) throw new Error(`the master refused it with ${errorName(answer.error)}`);
        return answer !== undefined;
      } catch (error) {
        log.error(`cannot send the notification ${nameOf(target)}: ${(error as Error).message}`, error);
        return false;
      }
    },
  };
}
