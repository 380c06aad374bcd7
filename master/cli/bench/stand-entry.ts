// The process of a PluginStand: a master with one plugin and a clock on each request. It ends with its parent.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, escapeControls, type Log } from '../../../sdk/objects/log.js';
import { compareOids, formatOid, isWithin, type Oid } from '../../../sdk/smi/oid.js';
import { configFromObject } from '../../config/from-object.js';
import type { Region } from '../../dispatch/provider.js';
import { createEngine } from '../../engine.js';
import { openLog } from '../../log/logger.js';
import { Plugin } from '../../plugins/plugin.js';
import { HEARTBEAT_MS } from '../../plugins/runner/messages.js';
import { State } from '../../state/state.js';
import { OWN_BINDER } from '../../transport/bind.js';
import type { Receive } from '../../transport/listener.js';
import { UdpEndpoint } from '../../transport/udp-endpoint.js';
import { exitSoon } from '../exit.js';
import { compilePlugin } from '../named-plugin.js';
import type { Totals } from './phases.js';

export interface StandOrder {
  readonly plugin: string;
  readonly context: string | undefined;
  readonly mibs: readonly string[];
}

export interface Serving {
  readonly port: number;
  readonly community: string;
  readonly roots: readonly Oid[];
}

/** A longer view would be a cost of its own. */
const MAX_VIEW_ENTRIES = 32;
const MAX_LINES_SHOWN = 20;

const tell = (message: Serving | Totals | { error: string }) => process.send?.(message, () => {});

/** Shows the plugin's first warnings, since a request's genErr does not say what a callback has thrown. */
function watchingLog(faultOf: () => string | null | undefined): Log {
  const shown = new Set<string>();
  const note = (line: string) => {
    // The supervisor logs a fault just before it records it.
    queueMicrotask(() => {
      const fault = faultOf();
      if (fault) return tell({ error: escapeControls(fault) });
      if (shown.size >= MAX_LINES_SHOWN || shown.has(line)) return;
      shown.add(line);
      return console.error(escapeControls(line));
    });
  };
  return { debug() {}, info() {}, warn: note, error: note };
}

async function serve({ plugin: path, context: wantedContext, mibs }: StandOrder): Promise<void> {
  const build = await compilePlugin(path, undefined, mibs);
  const { log: silent } = await openLog('silent');
  const { log } = await openLog('warn', [{ kind: 'calls', log: watchingLog(() => plugin.status?.lastError) }]);
  const engine = await createEngine(await configFromObject({}), new State(), silent);
  const plugin: Plugin = new Plugin(build.source.name, engine.agentx, log, AbortSignal.abort());
  const stop = () => plugin.stop().then(exitSoon);
  if (!process.connected) return;
  process.once('disconnect', stop);
  plugin.offer({ ...build, isTimed: true });
  await plugin.tried;
  if (plugin.status?.state !== 'serving') throw new Error(plugin.status?.lastError ?? `${path} has not started`);

  const regions = engine.agentx.sessions.flatMap((session) => [...session.regions.values()]);
  const context = wantedContext ?? (regions.every((each) => each.context) ? (regions[0]?.context ?? '') : '');
  const community = randomUUID();
  const roots = rootsOf(regions.filter((each) => each.context === context));
  if (roots.length === 0)
    throw new Error(`${path} serves no object${context ? ` in context ${JSON.stringify(context)}` : ''}`);
  // Or the end of each walk would read on into the master's own objects.
  const views = { own: { include: roots.length <= MAX_VIEW_ENTRIES ? roots.map(formatOid) : ['0', '1', '2'] } };
  engine.configure(await configFromObject({ views, communities: { name: community, read: 'own', context } }));

  let inMaster = 0;
  const receive: Receive = (message, sender) => {
    const arrivedAt = performance.now();
    const reply = (bytes: Buffer) => {
      inMaster += performance.now() - arrivedAt;
      sender.reply(bytes);
    };
    engine.dispatcher.receive(message, { ...sender, reply });
  };
  const socket = await OWN_BINDER.udp({ address: '127.0.0.1', port: 0 });
  new UdpEndpoint(socket.unref(), { receive, warn: console.error });

  process.on('message', async () => {
    // The plugin's own count comes with its heartbeat.
    await sleep(1.2 * HEARTBEAT_MS);
    const inExchanges = engine.agentx.statistics.list().reduce((sum, { totalMs }) => sum + totalMs, 0);
    tell({ inMaster, inExchanges, inCallbacks: plugin.readingMs });
  });
  tell({ port: socket.address().port, community, roots });
}

/** The subtrees to walk, in order, none within another. A range stands for the subtree that contains it. */
function rootsOf(regions: readonly Region[]): Oid[] {
  const roots: Oid[] = [];
  const subtrees = regions.map(({ subtree, rangeSubid }) =>
    rangeSubid > 1 ? subtree.slice(0, rangeSubid - 1) : subtree,
  );
  for (const subtree of subtrees.sort(compareOids)) {
    const last = roots.at(-1);
    if (!last || !isWithin(subtree, last)) roots.push(subtree);
  }
  return roots;
}

await serve(JSON.parse(process.argv[2] as string)).catch((error) => tell({ error: describeError(error) }));
