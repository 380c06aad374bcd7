import type { Instance } from '../../sdk/smi/typed-value.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import { notificationHead } from '../message/v1-trap.js';
import { fields, list, optionalSignal, parsing, wholeNumber } from './arguments.js';
import { CommandGenerator } from './generator.js';
import { readOid } from './oid-names.js';
import type { ManagerOptions } from './options.js';
import { readingCalls, signalIn } from './reading-calls.js';
import { type Reading, toReading, toVarbind } from './readings.js';

interface CallOptions {
  /** Makes the call reject with the signal's reason. */
  readonly signal?: AbortSignal;
}

interface WalkOptions extends CallOptions {
  /** How many successors one GetBulk asks for. Default: 10. With 0 a walk uses GetNext. */
  readonly maxRepetitions?: number;
}

interface BulkOptions extends WalkOptions {
  /** How many of the first OIDs get just one successor. Default: 0. */
  readonly nonRepeaters?: number;
}

interface NotifyOptions extends CallOptions {
  /** sysUpTime.0, in hundredths of a second. Default: the age of this process. */
  readonly upTime?: number;
}

/** One reading for each item, so that a literal list can be destructured. */
export type Readings<Asked extends readonly unknown[]> = { -readonly [Position in keyof Asked]: Reading };

/**
 * Talks to one agent. Calls may overlap. An error status rejects with an SnmpError whose `blame` is the OID, a bad
 * argument with a TypeError, and any other failure with a ManagerError.
 */
export interface Manager {
  /**
   * Reads instances.
   *
   * @example
   * const [name] = await manager.get(['1.3.6.1.2.1.1.5.0']);
   */
  get<const Oids extends readonly string[]>(oids: Oids, options?: CallOptions): Promise<Readings<Oids>>;
  /**
   * Reads the instance that follows each OID.
   *
   * @example
   * const [first] = await manager.next(['1.3.6.1.2.1.2.2']);
   */
  next<const Oids extends readonly string[]>(oids: Oids, options?: CallOptions): Promise<Readings<Oids>>;
  /**
   * Sends one GetBulk, which SNMPv1 does not have.
   *
   * @example
   * const names = await manager.bulk(['1.3.6.1.2.1.2.2.1.2'], { maxRepetitions: 20 });
   */
  bulk(oids: readonly string[], options?: BulkOptions): Promise<Reading[]>;
  /**
   * Reads the instances below an OID, as fast as they are taken. A walk of an instance gives that instance.
   *
   * @example
   * for await (const { oid, value } of manager.walk('1.3.6.1.2.1.1')) console.log(oid, value);
   */
  walk(oid: string, options?: WalkOptions): AsyncIterableIterator<Reading>;
  /**
   * Writes all of the instances or none.
   *
   * @example
   * await manager.set([{ oid: '1.3.6.1.2.1.1.6.0', type: 'OctetString', value: 'Rack 4' }]);
   */
  set(instances: readonly Instance[], options?: CallOptions): Promise<Reading[]>;
  /**
   * Sends a trap, and resolves when the system has taken it.
   *
   * @example
   * await manager.trap('1.3.6.1.6.3.1.1.5.3', [{ oid: '1.3.6.1.2.1.2.2.1.1.2', type: 'Integer32', value: 2 }]);
   */
  trap(oid: string, instances?: readonly Instance[], options?: NotifyOptions): Promise<void>;
  /**
   * Sends an inform, which SNMPv1 does not have, and resolves when it is acknowledged.
   *
   * @example
   * await manager.inform('1.3.6.1.6.3.1.1.5.1');
   */
  inform(oid: string, instances?: readonly Instance[], options?: NotifyOptions): Promise<void>;
  /** Frees its sockets. Calls that are waiting, and later ones, fail with the code `closed`. */
  close(): void;
}

/**
 * Makes a manager for one agent. It sends nothing before the first call, and does not keep the process alive while idle.
 *
 * @example
 * const manager = createManager({ address: '192.0.2.7', community: 'public' });
 * const [upTime] = await manager.get(['1.3.6.1.2.1.1.3.0']);
 * manager.close();
 */
export function createManager(options: ManagerOptions): Manager {
  const generator = new CommandGenerator(options);

  async function notify(operation: 'trap' | 'inform', oid: string, instances: unknown = [], options: unknown = {}) {
    const { signal, upTime } = fields('options', options, ['signal', 'upTime']);
    const ticks = wholeNumber('upTime', upTime ?? Math.floor(process.uptime() * 100) % 2 ** 32, 0, 2 ** 32 - 1);
    const head = notificationHead(
      ticks,
      parsing('oid', () => readOid(oid)),
    );
    await generator[operation]([...head, ...varbindsOf(instances)], optionalSignal(signal));
  }

  return {
    ...readingCalls(generator),
    set: async (instances, options) => (await generator.set(varbindsOf(instances), signalIn(options))).map(toReading),
    trap: (...given) => notify('trap', ...given),
    inform: (...given) => notify('inform', ...given),
    close: () => generator.close(),
  };
}

function varbindsOf(instances: unknown): Varbind[] {
  return Array.from(list('instances', instances), (instance, i) => toVarbind(`instances[${i}]`, instance));
}
