import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { type Channel, portChannel } from '../../../sdk/agentx/channel.js';
import { descendantsOf, ownThreadId } from '../process-tree.js';
import { drainPort } from './drain-port.js';
import { runPlugin } from './run-plugin.js';

export interface WorkerTask {
  readonly agentx: MessagePort;
  readonly control: MessagePort;
  /** Shared. The worker puts its thread's ID here, by which the supervisor finds the processes that it starts. */
  readonly threadId: Int32Array;
}

const REAP_POLL_MS = 10;

/** piscina's one task. It lasts as long as the thread, whose end settles it. */
export default function run({ agentx, control, threadId }: WorkerTask): Promise<never> {
  const thread = ownThreadId();
  Atomics.store(threadId, 0, thread ?? 0);
  // Once the thread has ended, nothing tells its children from the master's own.
  process.on('exit', () => descendantsOf(thread).forEach(kill));

  const { exit } = process;
  let isExiting = false;
  const supervisor = {
    report: control.postMessage.bind(control),
    async exit(code: number) {
      isExiting = true;
      // Only this thread can collect their status. Otherwise they would be zombies for as long as the master runs.
      // Later ones are not waited for, since a plugin may replace each child that dies.
      const children = new Set(descendantsOf(thread));
      while (descendantsOf(thread).filter((pid) => children.has(pid) && kill(pid)).length > 0)
        await sleep(REAP_POLL_MS);
      exit(code);
    },
  };
  const port = portChannel(agentx);
  // A kill closes the port. A session that heard of it would begin the plugin's clean-up, only to be cut off half-way.
  const start: Channel['start'] = (onData, onClose) =>
    port.start(onData, () => {
      // The closing can overtake the order to exit.
      drainPort(control, obey);
      if (!isExiting) onClose();
    });
  const obey = runPlugin({ ...port, start }, supervisor);
  control.on('message', obey);
  return new Promise(() => {});
}

function kill(pid: number): boolean {
  try {
    return process.kill(pid, 'SIGKILL');
  } catch {
    return false;
  }
}
