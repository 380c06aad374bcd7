// Not the global one, which a test's fake clock may have replaced.
import { setImmediate } from 'node:timers';
import { memoryChannels } from '../agentx/memory-channel.js';
import { errorName, type Outcome, PduType } from '../agentx/pdu.js';
import { checkKeys, declaring } from '../objects/declaration.js';
import type { Log } from '../objects/log.js';
import { SubagentSession } from '../session/session.js';
import type { Subagent } from '../session/subagent.js';
import { SnmpError, type StatusName } from '../smi/error-status.js';
import { formatOid, type Oid, parseOid } from '../smi/oid.js';
import type { ReceivedInstance, TypedValue } from '../smi/typed-value.js';
import { ValueType, type Varbind } from '../smi/varbind.js';
import { crossCheck } from './conformance.js';
import { Reader, type ReaderSettings } from './reader.js';
import { StandInMaster } from './stand-in-master.js';

export interface ConformanceReport {
  /** How many were checked. */
  readonly instances: number;
  /** The objects that took `slow` milliseconds or more for one answer, slowest first. */
  readonly slow: readonly { readonly object: string; readonly milliseconds: number }[];
}

/** A subagent under a stand-in master. Values are as its own callbacks see them; OIDs are whole, and dotted. */
export interface TestAgent {
  /** Undefined if there is no such instance. Like `walk`, rejects with an SnmpError if a callback fails. */
  get(oid: string): Promise<unknown>;
  /** The values in a subtree, or all of them, by OID and in order. */
  walk(oid?: string): Promise<Record<string, unknown>>;
  /**
   * Sets all of the values in one request. Rejects with an SnmpError whose `blame` is the OID at fault. A value may
   * be `{ type, value }`, to send a type of your choice. `rollBack` acts as if another subagent's commit had failed.
   */
  set(values: Readonly<Record<string, unknown>>, options?: { rollBack?: boolean }): Promise<void>;
  /**
   * Rejects, with every finding, unless Get, GetNext and GetBulk agree on all objects in all contexts and no
   * row is left out. It reads up to `limit` instances of each object (10,000); `slow` is 100 ms.
   */
  checkConformance(options?: { slow?: number; limit?: number }): Promise<ConformanceReport>;
  readonly notifications: readonly { readonly oid: string; readonly varbinds: readonly ReceivedInstance[] }[];
  readonly logs: readonly { readonly level: keyof Log; readonly message: string }[];
  close(): Promise<void>;
}

/**
 * Runs a subagent in this thread, with no sockets, for a test.
 *
 * @example
 * const agent = await testSubagent(queues);
 * await agent.set({ '1.3.6.1.4.1.32473.1.1.0': 8 });
 * assert.equal(await agent.get('1.3.6.1.4.1.32473.1.1.0'), 8);
 * await agent.checkConformance();
 * await agent.close();
 */
export async function testSubagent<Options>(
  subagent: Subagent<Options>,
  settings: { options?: NoInfer<Options>; context?: string } = {},
): Promise<TestAgent> {
  declaring('testSubagent', () => checkKeys(settings, ['options', 'context']));
  const agent = new Bench(subagent, settings.options ?? ({} as Options), settings.context ?? subagent?.context ?? '');
  await agent.session.start();
  return agent;
}

class Bench<Options> implements TestAgent {
  readonly logs: { level: keyof Log; message: string }[] = [];
  readonly session: SubagentSession<Options>;
  readonly #master: StandInMaster;
  readonly #context: string;
  #sets: Promise<unknown> = Promise.resolve();

  constructor(subagent: Subagent<Options>, options: Options, context: string) {
    const [near, far] = memoryChannels();
    const at = (level: keyof Log) => (message: string) => void this.logs.push({ level, message });
    const log = { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
    this.session = new SubagentSession(subagent, { options, log, dial: async () => near, reconnect: false });
    this.#master = new StandInMaster(far);
    this.#context = context;
  }

  get notifications() {
    const { values } = this.session.objects;
    return this.#master.notifications.map(([trap, ...varbinds]) => ({
      oid: formatOid(trap?.value as Oid),
      varbinds: varbinds.map((varbind) => values.decode(varbind)),
    }));
  }

  async get(oid: string): Promise<unknown> {
    const varbind = await this.#reader().get(parseOid(oid));
    return varbind && this.#decode(varbind);
  }

  async walk(oid?: string): Promise<Record<string, unknown>> {
    const varbinds = await this.#reader().walk(oid === undefined ? [] : parseOid(oid), { repetitions: 50 });
    return Object.fromEntries(varbinds.map((varbind) => [formatOid(varbind.name), this.#decode(varbind)]));
  }

  /** One at a time, as a master would. */
  set(values: Readonly<Record<string, unknown>>, { rollBack = false } = {}): Promise<void> {
    const set = this.#sets.then(() =>
      this.#set(
        Object.entries(values).map(([oid, value]) => this.#encode(parseOid(oid), value)),
        rollBack,
      ),
    );
    this.#sets = set.catch(() => {});
    return set;
  }

  async checkConformance({ slow = 100, limit = 10_000 } = {}): Promise<ConformanceReport> {
    const report = { instances: 0, slow: [] as { object: string; milliseconds: number }[] };
    const problems: string[] = [];
    for (const { placement } of this.session.objects.tree.all()) {
      let longest = 0;
      const timed = (milliseconds: number) => {
        longest = Math.max(longest, milliseconds);
      };
      const found = await crossCheck(this.#reader({ context: placement.context, timed }), placement.oid, limit);
      report.instances += found.instances;
      problems.push(...found.problems);
      if (longest >= slow) report.slow.push({ object: placement.label, milliseconds: Math.round(longest) });
    }
    problems.push(
      ...this.logs
        .filter(({ level, message }) => level === 'warn' && message.includes('is left out'))
        .map(({ message }) => message),
    );
    if (problems.length > 0)
      throw new Error(`the subagent does not conform:\n${problems.map((line) => `- ${line}`).join('\n')}`);
    report.slow.sort((a, b) => b.milliseconds - a.milliseconds);
    return report;
  }

  close(): Promise<void> {
    return this.session.close();
  }

  #reader(settings: Partial<ReaderSettings> = {}): Reader {
    const since = this.logs.length;
    return new Reader(this.#master, { context: this.#context, lastError: () => this.#lastError(since), ...settings });
  }

  #lastError(since: number): string | undefined {
    return this.logs.slice(since).findLast(({ level }) => level === 'error')?.message;
  }

  async #set(varbinds: readonly Varbind[], rollBack: boolean): Promise<void> {
    const since = this.logs.length;
    const transaction = this.#master.newTransaction();
    const phase = (type: typeof PduType.CommitSet | typeof PduType.UndoSet | typeof PduType.CleanupSet) =>
      this.#master.request({ type }, transaction);
    const tested = await this.#master.request({ type: PduType.TestSet, context: this.#context, varbinds }, transaction);
    const committed = tested.error === 0 ? await phase(PduType.CommitSet) : undefined;
    const ended = await phase(committed && (committed.error !== 0 || rollBack) ? PduType.UndoSet : PduType.CleanupSet);
    // CleanupSet has no answer, and a test will want to see what `cleanup` did.
    await new Promise(setImmediate);
    await this.session.objects.responder.idle();

    const { error, index } = [ended, committed, tested].find((outcome) => outcome?.error) ?? (tested as Outcome);
    if (error === 0) return;
    const status = errorName(error) as StatusName;
    const blame = formatOid(varbinds[index - 1]?.name ?? []);
    throw new SnmpError(status, { message: `${status}: ${this.#lastError(since) ?? blame}`, blame });
  }

  #syntaxOf(name: Oid) {
    return this.session.objects.tree.find(this.#context, name)?.syntaxOf?.(name);
  }

  #decode(varbind: Varbind): unknown {
    const syntax = this.#syntaxOf(varbind.name);
    return syntax ? syntax.decode(varbind.value) : this.session.objects.values.decode(varbind).value;
  }

  #encode(name: Oid, value: unknown): Varbind {
    if (typeof value === 'object' && value && 'type' in value)
      return this.session.objects.values.encode(name, value as TypedValue);
    const syntax = this.#syntaxOf(name);
    const { type = typeof value === 'number' ? ValueType.Integer : ValueType.OctetString } = syntax ?? {};
    try {
      if (syntax) return { name, type, value: syntax.encode(value) };
    } catch {
      // A manager can send what the declaration excludes, and the subagent's answer to that is worth a test.
    }
    if (typeof value === 'string') return { name, type: ValueType.OctetString, value: Buffer.from(value) };
    if (value instanceof Uint8Array) return { name, type: ValueType.OctetString, value };
    if (!Number.isInteger(value))
      throw new TypeError(`the value for ${formatOid(name)} has no SNMP type; write { type, value }`);
    const isUnsigned = type === ValueType.Gauge32 && (value as number) >= 0;
    return this.session.objects.values.encode(name, {
      type: isUnsigned ? 'Unsigned32' : 'Integer32',
      value: value as number,
    });
  }
}
