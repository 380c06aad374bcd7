import { describeError } from '../../../sdk/objects/log.js';
import { SnmpError } from '../../../sdk/smi/error-status.js';
import { formatOid, type Oid } from '../../../sdk/smi/oid.js';
import { isException } from '../../../sdk/smi/varbind.js';
import { ManagerError } from '../../manager/manager-error.js';
import { type Reader, walk } from '../../manager/walk.js';
import { OperatorError } from '../../operator-error.js';

export interface Bounds {
  readonly seconds: number;
  readonly count: number;
  readonly inFlight: number;
}

/** Milliseconds so far, each of which contains the next. */
export interface Totals {
  /** From a request's arrival to its reply. */
  readonly inMaster: number;
  /** From the master's question to the subagent's answer. */
  readonly inExchanges: number;
  /** Absent for a program that is not built on the SDK. */
  readonly inCallbacks?: number;
}

export interface Subject {
  readonly reader: Reader;
  readonly roots: readonly Oid[];
  /** Rejects if it breaks down, after which no figure would be its own. */
  readonly failed?: Promise<never>;
  totals?(): Promise<Totals>;
  close(): Promise<void>;
}

/** `agentxd bench --json` prints these as they are. Times are in milliseconds. */
export interface Figures {
  readonly instances: number;
  /** Why the walk that found the instances has not reached the end of its subtree. */
  readonly unwalked: readonly string[];
  /** How many of those walks ended in an error. */
  readonly failedWalks: number;
  readonly latency: Run;
  readonly throughput: Run & { readonly inFlight: number };
  readonly walk: { readonly varbindsPerSecond: number };
  readonly slowest: readonly {
    readonly oid: string;
    readonly reads: number;
    readonly mean: number;
    readonly max: number;
  }[];
  /** Of the mean latency. */
  readonly division?: Readonly<Record<'manager' | 'master' | 'channel', number>> & { readonly callback?: number };
}

export interface Run extends Readonly<Record<'mean' | 'p50' | 'p90' | 'p99' | 'max', number>> {
  readonly requests: number;
  readonly perSecond: number;
  readonly failures: number;
  readonly firstFailure?: string;
  /** The Gets whose instance had gone since the walk. */
  readonly misses: number;
  /** The share of the time for which this command was busy. Near 1, it is the limit. */
  readonly generatorLoad: number;
}

interface Instance {
  readonly name: Oid;
  reads: number;
  total: number;
  max: number;
}

const MAX_INSTANCES = 100_000;
const SLOWEST_SHOWN = 5;
const REPETITIONS = 50;

export async function runPhases(subject: Subject, bounds: Bounds, progress: (phase: string) => void): Promise<Figures> {
  const { reader } = subject;
  progress('finding the instances');
  const { names, unwalked, failedWalks } = await walkAll(subject, bounds);
  if (names.length === 0)
    throw new OperatorError(`agentxd: ${unwalked[0] ?? 'there is no instance to read; name another subtree'}`);
  const fresh = () => spreadOut(names).map((name) => ({ name, reads: 0, total: 0, max: 0 }));

  // First, since it also warms up the compilers on both sides.
  progress('throughput');
  await getInTurn(reader, fresh(), { ...bounds, seconds: bounds.seconds / 2 });
  const throughput = await getInTurn(reader, fresh(), bounds);

  progress('latency');
  const instances = fresh();
  const before = await subject.totals?.();
  const latency = await getInTurn(reader, instances, { ...bounds, inFlight: 1 });
  const after = await subject.totals?.();

  progress('walks');
  return {
    instances: names.length,
    unwalked,
    failedWalks,
    latency,
    throughput: { ...throughput, inFlight: bounds.inFlight },
    walk: { varbindsPerSecond: await walkRate(subject, bounds) },
    slowest: instances
      .filter(({ reads }) => reads > 0)
      .map(({ name, reads, total, max }) => ({ oid: formatOid(name), reads, mean: total / reads, max }))
      .sort((a, b) => b.mean - a.mean)
      .slice(0, SLOWEST_SHOWN),
    division: before && after && divide(latency, before, after),
  };
}

/** Each root has its share of the bounds, so that a huge table hides no other object. */
async function walkAll({ reader, roots }: Subject, { seconds, count }: Bounds) {
  const names: Oid[] = [];
  const unwalked: string[] = [];
  let failedWalks = 0;
  const deadline = performance.now() + 1000 * seconds;
  const most = Math.ceil(Math.min(count, MAX_INSTANCES) / roots.length);
  for (const [i, root] of roots.entries()) {
    const stopAt = performance.now() + (deadline - performance.now()) / (roots.length - i);
    let found = 0;
    try {
      for await (const name of namesBelow(reader, root)) {
        if (found >= most || (found > 0 && performance.now() > stopAt)) {
          unwalked.push(`${formatOid(root)}: only its first ${found} instances are read`);
          break;
        }
        found++;
        names.push(name);
      }
    } catch (error) {
      if (!isFailure(error)) throw error;
      failedWalks++;
      // The answer blames the name that was asked with, which is the last one that works.
      const place = found > 0 ? `at what follows ${formatOid(names.at(-1) as Oid)}` : 'at its start';
      const cause = error instanceof SnmpError ? error.status : describeError(error);
      unwalked.push(`${formatOid(root)}: the walk has failed ${place}: ${cause}`);
    }
    if (performance.now() > deadline + 1000 * seconds && i + 1 < roots.length) {
      unwalked.push(`${roots.length - i - 1} more subtrees are left out for lack of time; raise --seconds`);
      break;
    }
  }
  return { names, unwalked, failedWalks };
}

/** One object that fails takes a whole GetBulk with it, even from beyond the root. GetNext finds those before it. */
async function* namesBelow(reader: Reader, root: Oid): AsyncGenerator<Oid> {
  let isEmpty = true;
  try {
    for await (const { name } of walk(reader, root, { repetitions: REPETITIONS })) {
      isEmpty = false;
      yield name;
    }
  } catch (error) {
    if (!isEmpty || !(error instanceof SnmpError)) throw error;
    for await (const { name } of walk(reader, root, { repetitions: 0 })) yield name;
  }
}

/** An order in which any first part is a fair sample of the whole: multiples of the golden ratio. */
function spreadOut<Item>(items: readonly Item[]): Item[] {
  return items
    .map((item, i) => ({ item, place: (i * 0.618_033_988_75) % 1 }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

async function getInTurn(reader: Reader, instances: readonly Instance[], bounds: Bounds): Promise<Run> {
  const times: number[] = [];
  let [failures, misses] = [0, 0];
  let firstFailure: string | undefined;
  const startedAt = performance.now();
  const idle = performance.eventLoopUtilization();
  let sent = 0;
  async function lane(): Promise<void> {
    while (sent < bounds.count && (sent === 0 || performance.now() - startedAt < 1000 * bounds.seconds)) {
      const instance = instances[sent++ % instances.length] as Instance;
      const sentAt = performance.now();
      try {
        if ((await reader.get([instance.name])).some(isException)) misses++;
      } catch (error) {
        if (!isFailure(error)) throw error;
        failures++;
        firstFailure ??= describeError(error);
      }
      const time = performance.now() - sentAt;
      times.push(time);
      instance.reads++;
      instance.total += time;
      instance.max = Math.max(instance.max, time);
    }
  }
  await Promise.all(Array.from({ length: bounds.inFlight }, lane));
  const perSecond = (1000 * (sent - failures)) / (performance.now() - startedAt);
  const generatorLoad = performance.eventLoopUtilization(idle).utilization;
  const sorted = Float64Array.from(times).sort();
  const at = (share: number) => sorted[Math.ceil(share * sent) - 1] as number;
  return {
    requests: sent,
    perSecond,
    failures,
    firstFailure,
    misses,
    generatorLoad,
    ...{ mean: sorted.reduce((sum, time) => sum + time) / sent, p50: at(0.5), p90: at(0.9), p99: at(0.99), max: at(1) },
  };
}

async function walkRate(subject: Subject, { seconds, count, inFlight }: Bounds): Promise<number> {
  const startedAt = performance.now();
  let varbinds = 0;
  for (let left = seconds; left > 0 && varbinds < count; left = seconds - (performance.now() - startedAt) / 1000) {
    const { names } = await walkAll(subject, { seconds: left, count: count - varbinds, inFlight });
    if (names.length === 0) break;
    varbinds += names.length;
  }
  return (1000 * varbinds) / (performance.now() - startedAt);
}

function divide({ mean, requests }: Run, before: Totals, after: Totals): Figures['division'] {
  const each = (key: keyof Totals) => ((after[key] ?? 0) - (before[key] ?? 0)) / requests;
  return {
    manager: mean - each('inMaster'),
    master: each('inMaster') - each('inExchanges'),
    channel: each('inExchanges') - each('inCallbacks'),
    callback: after.inCallbacks === undefined ? undefined : each('inCallbacks'),
  };
}

/** Whether it is the subject's. Once the reader is closed, the phases end. */
const isFailure = (error: unknown) =>
  error instanceof SnmpError || (error instanceof ManagerError && error.code !== 'closed');
