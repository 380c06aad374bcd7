import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { type Channel, portChannel } from '../../../sdk/agentx/channel.js';
import { describeError } from '../../../sdk/objects/log.js';
import { descendantsWhileAlive } from '../process-tree.js';
import { drainPort } from '../runner/drain-port.js';
import type { Order, Report, StartOrder } from '../runner/messages.js';
import type { WorkerTask } from '../runner/worker-entry.js';
import { type Isolate, type IsolateListener, MEGABYTE, overMemoryLimit } from './isolate.js';
import { LastResort } from './last-resort.js';
import { Reaper } from './reaper.js';

/** A one-thread pool with one long task. Requests go over a port: a task for each would be four times as slow. */
export function startWorker(order: StartOrder, accept: (channel: Channel) => void, listener: IsolateListener): Isolate {
  const { memory } = order;
  const agentx = new MessageChannel();
  const control = new MessageChannel();
  const pool = new Piscina({
    filename: new URL('../runner/worker-entry.js', import.meta.url).href,
    // With a minimum of 1 the pool would replace a dead thread by itself.
    minThreads: 0,
    maxThreads: 1,
    atomics: 'disabled',
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: memory / MEGABYTE },
  });
  const abort = new AbortController();
  // A thread that fails before it has taken its task leaves that waiting in the queue.
  pool.on('error', (error) => abort.abort(error));

  const send = (message: Order) => control.port1.postMessage(message);
  accept(portChannel(agentx.port1));
  send(order);

  const threadId = new Int32Array(new SharedArrayBuffer(4));
  const reaper = new Reaper((message) => listener.output('warn', message));
  const survey = () => {
    const descendants = descendantsWhileAlive(Atomics.load(threadId, 0));
    if (descendants) reaper.aim(descendants);
  };

  const lastResort = new LastResort(() => {
    survey();
    abort.abort();
  });
  const hasBegun = new Promise((resolve) => control.port1.once('message', resolve));
  control.port1.on('message', (report: Report) => {
    if (report?.kind === 'heartbeat') lastResort.heartbeat();
    listener.report(report);
  });

  const given: WorkerTask = { agentx: agentx.port2, control: control.port2, threadId };
  const task = pool.run(given, { transferList: [agentx.port2, control.port2] as never, signal: abort.signal });
  const end = (thrown: unknown) => {
    lastResort.cancel();
    // The news of the thread's end can overtake its last messages.
    drainPort(control.port1, (report: Report) => listener.report(report));
    control.port1.close();
    // This also frees a thread that waits in execSync.
    reaper.fire();
    // Not awaited: a thread that is stuck in a system call ends only when that returns.
    pool.destroy().catch(() => {});
    const error = abort.signal.aborted ? abort.signal.reason : thrown;
    return error?.code === 'ERR_WORKER_OUT_OF_MEMORY'
      ? overMemoryLimit(memory)
      : describeError(error).replace(/^worker exited with code:/, 'it exited with code');
  };
  return {
    // piscina takes a thread that has thrown null for one that has finished its task.
    ended: task.then(end, end),
    survey,
    stop() {
      send({ kind: 'stop' });
      lastResort.fixDeadline();
    },
    kill() {
      survey();
      send({ kind: 'exit' });
      // It answers and notifies no more. A channel that is closed too soon cannot be handed to the thread.
      hasBegun.then(() => agentx.port1.close());
      lastResort.arm();
    },
  };
}
