import { deserialize } from 'node:v8';
import type { Channel } from '../../../sdk/agentx/channel.js';
import { describeError } from '../../../sdk/objects/log.js';
import { SubagentSession } from '../../../sdk/session/session.js';
import { MAX_LINE_LENGTH } from '../line-splitter.js';
import { loadSubagent } from './load-subagent.js';
import { memoryInUse } from './memory.js';
import { BUNDLE_URL, HEARTBEAT_MS, type Order, type Report, type StartOrder } from './messages.js';
import { captureLog, stackOf } from './plugin-log.js';
import { timeReads } from './read-timer.js';

export interface Supervisor {
  report(report: Report): void;
  /** Ends this thread or process, once what was reported has left. */
  exit(code: number): void;
}

/** Runs one plugin in this thread. Returns the function that takes the supervisor's orders. */
export function runPlugin(channel: Channel, supervisor: Supervisor): (order: Order) => void {
  const log = captureLog(supervisor.report);
  const fail = (message: string, error?: unknown) => {
    supervisor.report({ kind: 'failed', message: message.slice(0, MAX_LINE_LENGTH), stack: stackOf(error) });
    supervisor.exit(1);
  };
  process.on('uncaughtException', (error) => fail(`uncaught error: ${describeError(error)}`, error));
  process.on('unhandledRejection', (reason) => fail(`unhandled rejection: ${describeError(reason)}`, reason));

  let session: SubagentSession<unknown> | undefined;
  const start = async (order: StartOrder) => {
    let readingMs: (() => number) | undefined;
    const beat = () =>
      supervisor.report({ kind: 'heartbeat', memory: memoryInUse(order.memory), readingMs: readingMs?.() });
    beat();
    setInterval(beat, HEARTBEAT_MS);
    let phase = 'loading';
    try {
      const subagent = await loadSubagent(order);
      const options = deserialize(order.options);
      session = new SubagentSession(subagent, { options, log, dial: async () => channel, reconnect: false });
      session.on('state', (state, cause) => state === 'closed' && cause && fail(cause.message));
      if (order.isTimed) readingMs = timeReads(session.objects.responder);
      phase = 'setup';
      supervisor.report({ kind: 'loaded', frame: frameOf(String(subagent.setup), order.code) });
      await session.start();
      if (session.state === 'open') supervisor.report({ kind: 'ready' });
    } catch (error) {
      fail(`${phase} failed: ${describeError(error)}`, error);
    }
  };
  return (order) => {
    if (order.kind === 'start') start(order);
    else if (order.kind === 'exit') supervisor.exit(1);
    else Promise.resolve(session?.close()).then(() => supervisor.exit(0));
  };
}

/** Where a function's text starts, as a stack trace would give it. A `setup` that hangs leaves no trace of its own. */
function frameOf(text: string, code: string): string {
  const start = code.indexOf(text);
  if (start < 0) return '';
  const lines = code.slice(0, start + 1).split('\n');
  return `${BUNDLE_URL}:${lines.length}:${lines.at(-1)?.length}`;
}
