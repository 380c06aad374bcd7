import { DEFAULT_PRIORITY } from '../../../sdk/agentx/pdu.js';
import { groupBy } from '../../../sdk/objects/group-by.js';
import { askMaster } from '../../control/client.js';
import type { RegionStatus, SessionStatus, Status } from '../../control/status.js';
import type { PluginStatus } from '../../plugins/plugin.js';
import { jsonText } from '../manager/json.js';
import { print } from '../print.js';
import { locate, type Whereabouts } from './locate.js';
import { aligned, plural, printLines, upTime } from './text.js';

const FEW_REGIONS = 4;
const FEW_INDEXES = 12;

export async function status(options: Whereabouts & { all?: boolean; json?: boolean }): Promise<void> {
  const found = await askMaster(await locate(options), 'status');
  if (options.json) print(`${jsonText(found, 2)}\n`);
  else printLines(statusLines(found, options.all ?? false));
}

function statusLines(found: Status, all: boolean): string[] {
  const { version, pid, upSeconds, engineId, listeners, plugins, sessions, targets, notifications } = found;
  const section = (title: string, lines: readonly string[]) => [
    '',
    title,
    ...(lines.length > 0 ? lines : ['none']).map((line) => `  ${line}`),
  ];
  const { sent, queued, dropped } = notifications;
  return [
    `agentxd ${version}, pid ${pid}, up ${upTime(upSeconds)}, engine ID ${engineId}`,
    ...section(
      'Listeners',
      aligned(listeners.map(({ protocol, address, up }) => [protocol, address, up ? 'up' : 'waiting for the address'])),
    ),
    ...section('Plugins', pluginLines(plugins)),
    ...section(
      'Sessions',
      sessions.flatMap((session) => sessionLines(session, all)),
    ),
    ...section('Targets', [
      ...aligned(targets.map((each) => [each.name, each.address, each.version, `${each.queued} queued`])),
      ...(targets.length > 0 ? [`notifications: ${sent} sent, ${queued} queued, ${dropped} dropped`] : []),
    ]),
    ...section(
      'Limits reached',
      aligned(Object.entries(found.refusals).map(([name, count]) => [name, plural(count, 'time')])),
    ),
  ];
}

function pluginLines(plugins: readonly PluginStatus[]): string[] {
  const rows = plugins.map(({ name, state, outdated, isolation, restarts, path }) => [
    name,
    outdated ? `${state} (previous version)` : state,
    isolation ?? '-',
    plural(restarts, 'restart'),
    path,
  ]);
  return aligned(rows).flatMap((line, i) => {
    const { lastError, lastErrorAt } = plugins[i] as PluginStatus;
    return lastError ? [line, `  last error at ${lastErrorAt}: ${lastError.replaceAll('\n', '; ')}`] : [line];
  });
}

function sessionLines(session: SessionStatus, all: boolean): string[] {
  const { id, description, plugin, peer, profile, upSeconds, regionCount, indexCount } = session;
  const facts = [plugin && `plugin ${plugin}`, peer && `from ${peer}`, `profile ${profile}`, `up ${upTime(upSeconds)}`];
  const regions = all ? session.regions : session.regions.slice(0, FEW_REGIONS);
  const indexes = all ? session.indexes : session.indexes.slice(0, FEW_INDEXES);
  const more = (count: number, noun: string, several?: string) =>
    count > 0 ? [`and ${plural(count, `more ${noun}`, several)}${all ? '' : ' (--all)'}`] : [];
  const details = [
    ...regions.map((region) => `region ${regionText(region)}`),
    ...more(regionCount - regions.length, 'region'),
    ...session.refused.map((region) => `refused ${regionText(region)}: ${region.cause}`),
    ...[...groupBy(indexes, ({ object, context }) => object + contextText(context))].map(
      ([object, held]) => `index ${object} = ${held.map(({ value }) => JSON.stringify(value)).join(', ')}`,
    ),
    ...more(indexCount - indexes.length, 'index', 'more indexes'),
  ];
  return [
    `${id} ${JSON.stringify(description)}: ${facts.filter(Boolean).join(', ')}`,
    ...details.map((line) => `  ${line}`),
  ];
}

function regionText({ subtree, context, priority }: RegionStatus): string {
  return subtree + contextText(context) + (priority === DEFAULT_PRIORITY ? '' : ` at priority ${priority}`);
}

const contextText = (context: string) => (context ? ` in context ${JSON.stringify(context)}` : '');
