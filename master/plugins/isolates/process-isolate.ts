import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { pack, UnpackrStream } from 'msgpackr';
import { type Channel, streamChannel } from '../../../sdk/agentx/channel.js';
import type { Account } from '../../accounts.js';
import { MAX_REPORT_BYTES, type Order, type StartOrder } from '../runner/messages.js';
import { environmentFor, startChild } from './child.js';
import { type Isolate, type IsolateListener, MEGABYTE, overMemoryLimit } from './isolate.js';

const ENTRY = fileURLToPath(new URL('../runner/process-entry.js', import.meta.url));
/** What Node itself holds, and the garbage that V8 lets gather. Neither counts against the plugin. */
const RUNTIME_BYTES = 160 * MEGABYTE;
/** V8 prints a page of native stack when its heap is full, of which only this line means anything. */
const OUT_OF_HEAP = /JavaScript heap out of memory|<--- Last few GCs --->/;
const GARBLED = "it wrote to file descriptor 4, which is its supervisor's; leave 3 and 4 alone";

/** A Node process with two pipes: AgentX, and the supervisor's messages. */
export function startProcess(
  order: StartOrder & { user?: Account },
  accept: (channel: Channel) => void,
  listener: IsolateListener,
): Isolate {
  const { memory } = order;
  let outOfHeap = false;
  let hasGarbled = false;
  // The plugin's name is there for whoever reads `ps`.
  const command = [process.execPath, `--max-old-space-size=${Math.round(memory / MEGABYTE)}`, ENTRY, order.name];
  const child = startChild(
    { command, options: { env: environmentFor(order.user) }, pipes: 2 },
    {
      report: listener.report,
      output(level, line) {
        outOfHeap ||= OUT_OF_HEAP.test(line);
        if (!outOfHeap) listener.output(level, line);
      },
    },
  );
  // With no file descriptors left, a process has no pipes, and ends with that error.
  const [agentx, control] = (child.process.stdio?.slice(3) ?? []) as Duplex[];
  if (!agentx || !control) return child;

  const send = (message: Order) => control.writable && control.write(pack(message));
  accept(streamChannel(agentx));
  control.on('error', () => {});
  control
    .pipe(new UnpackrStream({ useRecords: false, maxIncompleteBufferSize: MAX_REPORT_BYTES }))
    .on('data', listener.report)
    .on('error', (error: Error & { incomplete?: boolean }) => {
      // A process may be ended in the middle of a report.
      hasGarbled = !error.incomplete;
      child.kill();
    });
  send(order);
  return {
    ended: child.ended.then((cause) => (outOfHeap ? overMemoryLimit(memory) : hasGarbled ? GARBLED : cause)),
    stop() {
      child.survey();
      send({ kind: 'stop' });
    },
    survey: child.survey,
    kill: child.kill,
    memory: () => child.memory() - RUNTIME_BYTES,
  };
}
