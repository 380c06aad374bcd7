import { deserialize, getHeapStatistics } from 'node:v8';
import type { Channel } from '../../../sdk/agentx/channel.js';
import * as sdk from '../../../sdk/index.js';
import { describeError, type Log } from '../../../sdk/objects/log.js';
import { SubagentSession } from '../../../sdk/session/session.js';
import { HEARTBEAT_MS, type Order, type Report, SDK_KEY, type StartOrder } from './messages.js';
import { captureLog, stackOf } from './plugin-log.js';

export interface Supervisor {
  report(report: Report): void;
  /** Ends this thread or process, once what was reported has left. */
  exit(code: number): void;
}

/** Runs one plugin in this thread. Returns the function that takes the supervisor's orders. */
export function runPlugin(channel: Channel, supervisor: Supervisor): (order: Order) => void {
  const log = captureLog(supervisor.report);
  const fail = (message: string, error?: unknown) => {
    supervisor.report({ kind: 'failed', message, stack: stackOf(error) });
    supervisor.exit(1);
  };
  process.on('uncaughtException', (error) => fail(`uncaught error: ${describeError(error)}`, error));
  setInterval(() => {
    const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
    supervisor.report({ kind: 'heartbeat', memory: heap + buffers });
  }, HEARTBEAT_MS);

  let session: SubagentSession<unknown> | undefined;
  const start = async (order: StartOrder) => {
    let phase = 'loading';
    try {
      session = await load(order, channel, log);
      session.on('state', (state, cause) => state === 'closed' && cause && fail(cause.message));
      phase = 'setup';
      await session.start();
      if (session.state === 'open') supervisor.report({ kind: 'ready' });
    } catch (error) {
      fail(`${phase} failed: ${describeError(error)}`, error);
    }
  };
  return (order) => {
    if (order.kind === 'start') start(order);
    else Promise.resolve(session?.close()).then(() => supervisor.exit(0));
  };
}

async function load(
  { code, options, user }: StartOrder,
  channel: Channel,
  log: Log,
): Promise<SubagentSession<unknown>> {
  if (user) becomeUser(user);
  Reflect.set(globalThis, Symbol.for(SDK_KEY), sdk);
  const { default: subagent } = await import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
  // Compiled CommonJS keeps its default export one level down.
  const definition = subagent?.__esModule ? subagent.default : subagent;
  if (typeof definition?.setup !== 'function') {
    throw new Error('the default export is not a subagent; write "export default defineSubagent({ name, setup })"');
  }
  return new SubagentSession(definition, {
    options: deserialize(options),
    log,
    dial: async () => channel,
    reconnect: false,
  });
}

function becomeUser({ name, uid, gid }: NonNullable<StartOrder['user']>): void {
  if (process.getuid?.() === uid) return;
  // Missing from Node's type declarations.
  const { initgroups } = process as unknown as { initgroups(user: string, group: number): void };
  initgroups(name, gid);
  process.setgid?.(gid);
  process.setuid?.(uid);
}
