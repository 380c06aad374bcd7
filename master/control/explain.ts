import { formatRegion, type RegionShape } from '../../sdk/agentx/pdu.js';
import { isWithin, type Oid } from '../../sdk/smi/oid.js';
import type { Region } from '../dispatch/provider.js';
import type { Master } from '../master.js';
import { percentile } from '../metrics/latency.js';
import { failuresOf, type ProviderStats } from '../metrics/provider-stats.js';
import type { Registry } from '../registry/registry.js';
import { Session } from '../sessions/session.js';
import { explainAccess } from './explain-access.js';
import type { CheckedQuestion, Explanation, History, ServingRegion } from './explanation.js';
import { liveRead } from './live-read.js';
import { regionStatus } from './status.js';

/** Of the regions below a name, and of each kind of hint. */
const MAX_SHOWN = 8;

/** Who serves a name, who may read it, and what a read gives now. */
export async function explain(master: Master, question: CheckedQuestion): Promise<Explanation> {
  const { engine } = master;
  const { name } = question;
  const asManager = (question.user ?? question.community) === undefined ? undefined : explainAccess(engine, question);
  const context = asManager?.context ?? question.context ?? '';
  const whole = engine.commands.wholeContext(context);
  const reach = asManager ? asManager.reach : whole;
  const { registry } = reach ?? whole;

  const [winner, ...shadowed] = registry.covering(context, name);
  const below = regionsBelow(registry, context, name);
  const read = reach?.view && (await liveRead(engine.commands, reach, name));
  const isFound = read?.varbind?.value !== null && read?.varbind !== undefined;
  const source = (isFound && registry.authority(context, read.varbind.name)) || winner;
  return {
    context,
    winner: winner && serving(winner),
    shadowed: shadowed.map((region) => ({ ...serving(region), reason: whyShadowed(region, winner as Region) })),
    below: below.map(serving),
    hints: [
      ...refusalsOf(master, context, name),
      ...(isFound || asManager?.access.read.allowed === false ? [] : absentees(master, context, name)),
    ],
    access: asManager?.access,
    read,
    history: source && historyOf(source.provider.stats),
  };
}

function serving(region: Region): ServingRegion {
  const { provider, seconds } = region;
  const plugin = provider instanceof Session && provider.connection.admission.cohort?.pluginName;
  const owner = plugin ? `plugin ${plugin}, ${provider.label}` : provider.label;
  return { ...regionStatus(region), owner, timeout: seconds };
}

/** RFC 2741 7.1.4.1 */
function whyShadowed(region: Region, winner: Region): string {
  return region.subtree.length < winner.subtree.length
    ? 'it is less specific'
    : `it is as specific, and priority ${winner.priority} goes before ${region.priority}`;
}

function regionsBelow(registry: Registry<Region>, context: string, name: Oid): Region[] {
  const found = new Set<Region>();
  // The region above comes round again between any two below, and a range once for each of its values.
  for (let at = name, steps = 0; found.size < MAX_SHOWN && steps < 100 * MAX_SHOWN; steps++) {
    const segment = registry.segment(context, at);
    if (!segment || !isWithin(segment.start, name)) break;
    if (segment.region.subtree.length > name.length) found.add(segment.region);
    at = segment.end;
  }
  return [...found];
}

/** Whether the name lies in the region, or the region below the name. */
function touches({ subtree, rangeSubid, upperBound }: RegionShape, name: Oid): boolean {
  return name.slice(0, subtree.length).every((subid, i) => {
    const low = subtree[i] as number;
    return subid >= low && subid <= (i + 1 === rangeSubid ? upperBound : low);
  });
}

function refusalsOf({ engine }: Master, context: string, name: Oid): string[] {
  return engine.agentx.sessions
    .flatMap(({ label, refusals }) =>
      refusals
        .filter(({ region }) => region.context === context && touches(region, name))
        .map(({ region, cause }) => `${label} was refused ${formatRegion(region)}: ${cause}`),
    )
    .slice(0, MAX_SHOWN);
}

function absentees({ engine, plugins }: Master, context: string, name: Oid): string[] {
  const { registry } = engine.agentx;
  const elsewhere = [...registry.contexts()].filter((other) => other !== context && registry.authority(other, name));
  const idle = (plugins?.list() ?? []).filter(({ state }) => state !== 'serving');
  return [
    ...elsewhere
      .slice(0, MAX_SHOWN)
      .map((other) => `it is registered in ${other ? `context ${JSON.stringify(other)}` : 'the default context'}`),
    ...idle
      .slice(0, MAX_SHOWN)
      .map(
        (each) => `plugin ${each.name} is not serving (${each.state})${each.lastError ? `: ${each.lastError}` : ''}`,
      ),
  ];
}

function historyOf(stats: ProviderStats): History {
  const { requests, pending, timeouts } = stats;
  const [p50, p99] = [50, 99].map((percent) => percentile([...stats.buckets], percent));
  return { requests, pending, timeouts, errors: failuresOf(stats), p50, p99 };
}
