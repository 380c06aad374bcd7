import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Oid } from '../../../sdk/smi/oid.js';
import { CommandGenerator } from '../../manager/generator.js';
import { OperatorError } from '../../operator-error.js';
import type { Subject, Totals } from './phases.js';
import type { Serving } from './stand-entry.js';

/** Longer than any subagent is waited for. */
const TIMEOUT_SECONDS = 260;

/** A plugin behind a master in another process, so that making the load takes none of that master's time. */
export class PluginStand implements Subject {
  readonly reader: CommandGenerator;
  readonly roots: readonly Oid[];
  readonly #child: ChildProcess;

  /** Throws an OperatorError if the plugin does not come to serve. */
  static async start(plugin: string, root: Oid | undefined, context: string | undefined): Promise<PluginStand> {
    const args = [plugin, ...(context === undefined ? [] : [context])];
    const child = fork(new URL('stand-entry.js', import.meta.url), args, { stdio: ['ignore', 2, 2, 'ipc'] });
    return new PluginStand(child, await nextMessage(child), root);
  }

  private constructor(child: ChildProcess, { port, community, roots }: Serving, root: Oid | undefined) {
    const address = `127.0.0.1:${port}`;
    this.#child = child;
    this.roots = root ? [root] : roots;
    this.reader = new CommandGenerator({ address, community, timeout: TIMEOUT_SECONDS, retries: 0 });
    child.once('exit', () => this.reader.close());
  }

  totals(): Promise<Totals> {
    this.#child.send('totals', () => {});
    return nextMessage(this.#child);
  }

  async close(): Promise<void> {
    if (!this.#child.connected) return;
    this.#child.disconnect();
    await once(this.#child, 'exit');
  }
}

function nextMessage<Message>(child: ChildProcess): Promise<Message> {
  return new Promise((resolve, reject) => {
    const lost = () => reject(new OperatorError("agentxd: the plugin's master has ended"));
    if (!child.connected) lost();
    child.once('disconnect', lost).once('message', (message: Message & { error?: string }) => {
      if (message.error === undefined) return resolve(message);
      reject(new OperatorError(message.error));
      child.disconnect();
    });
  });
}
