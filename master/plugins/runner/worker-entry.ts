import type { MessagePort } from 'node:worker_threads';
import { portChannel } from '../../../sdk/agentx/channel.js';
import { runPlugin } from './run-plugin.js';

export interface WorkerPorts {
  readonly agentx: MessagePort;
  readonly control: MessagePort;
}

/** piscina's one task. It lasts as long as the thread, whose end rejects it. */
export default function run({ agentx, control }: WorkerPorts): Promise<never> {
  const supervisor = { report: control.postMessage.bind(control), exit: process.exit };
  control.on('message', runPlugin(portChannel(agentx), supervisor));
  return new Promise(() => {});
}
