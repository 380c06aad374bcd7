import type { Log } from '../../sdk/objects/log.js';
import type { Session } from '../../sdk/session/session.js';
import type { Subagent } from '../../sdk/session/subagent.js';
import type { Readings } from '../manager/manager.js';
import type { Reading } from '../manager/readings.js';
import { EmbeddedMaster } from './embedded-master.js';
import type { Settings } from './settings.js';

export interface MasterOptions {
  /** Takes the lines of `log.level` and above. Default: standard error, as for `agentxd run`. */
  readonly log?: Log;
}

interface ReadOptions {
  /** Default: the default context. */
  readonly context?: string;
  readonly signal?: AbortSignal;
}

/**
 * A master inside this application. The first call validates its configuration and opens its state, and every call
 * rejects if that fails. No view applies to its reads, and one that a subagent fails rejects with an SnmpError.
 */
export interface Master {
  /** Opens the sockets, and resolves when each plugin serves or has failed. If it rejects, the master has stopped. */
  start(): Promise<void>;
  /**
   * Runs a subagent in this thread, before or after `start`, until its session is closed or the master stops.
   * Rejects with what `setup` threw.
   *
   * @example
   * const session = await master.attach(queues, { options: { url } });
   */
  attach<Options>(subagent: Subagent<Options>, settings?: { readonly options?: NoInfer<Options> }): Promise<Session>;
  /**
   * Reads instances.
   *
   * @example
   * const [name] = await master.get(['sysName.0']);
   */
  get<const Oids extends readonly string[]>(oids: Oids, options?: ReadOptions): Promise<Readings<Oids>>;
  /** Reads the instance that follows each OID. */
  next<const Oids extends readonly string[]>(oids: Oids, options?: ReadOptions): Promise<Readings<Oids>>;
  /**
   * Reads the instances below an OID.
   *
   * @example
   * for await (const { oid, value } of master.walk('system')) console.log(oid, value);
   */
  walk(oid: string, options?: ReadOptions): AsyncIterableIterator<Reading>;
  /**
   * Takes another configuration, or reads its own again, and resolves to the warnings about it. If it rejects, nothing
   * has changed.
   */
  reload(config?: Settings | string | URL): Promise<string[]>;
  /** Ends its subagents and plugins, and closes all that it has opened. It cannot be started again. */
  stop(): Promise<void>;
}

/**
 * Makes a master from the keys of a configuration, or from the path of a file.
 *
 * @example
 * const master = createMaster({ listen: 'udp:127.0.0.1:1161', communities: [{ name: 'public', read: 'all' }] });
 * await master.attach(queues);
 * await master.start();
 */
export function createMaster(config: Settings | string | URL, options: MasterOptions = {}): Master {
  return new EmbeddedMaster(config, options);
}
