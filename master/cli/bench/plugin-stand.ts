import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Oid } from '../../../sdk/smi/oid.js';
import { CommandGenerator } from '../../manager/generator.js';
import { OperatorError } from '../../operator-error.js';
import type { Subject, Totals } from './phases.js';
import type { Serving, StandOrder } from './stand-entry.js';

/** Longer than any subagent is waited for. */
const TIMEOUT_SECONDS = 260;

/** A plugin behind a master in another process, so that making the load takes none of that master's time. */
export class PluginStand implements Subject {
  readonly reader: CommandGenerator;
  readonly roots: readonly Oid[];
  readonly failed: Promise<never>;
  readonly #child: ChildProcess;

  /** Throws an OperatorError if the plugin does not come to serve. */
  static async start(order: StandOrder, root: Oid | undefined): Promise<PluginStand> {
    const entry = new URL('stand-entry.js', import.meta.url);
    const child = fork(entry, [JSON.stringify(order)], { stdio: ['ignore', 2, 2, 'ipc'] });
    const failed = failureOf(child);
    try {
      return new PluginStand(child, failed, await nextMessage(child, failed), root);
    } catch (error) {
      await end(child);
      throw error;
    }
  }

  private constructor(child: ChildProcess, failed: Promise<never>, serving: Serving, root: Oid | undefined) {
    const { port, community, roots } = serving;
    this.#child = child;
    this.failed = failed;
    this.roots = root ? [root] : roots;
    this.reader = new CommandGenerator({
      address: `127.0.0.1:${port}`,
      community,
      timeout: TIMEOUT_SECONDS,
      retries: 0,
    });
  }

  totals(): Promise<Totals> {
    this.#child.send('totals', () => {});
    return nextMessage(this.#child, this.failed);
  }

  close(): Promise<void> {
    this.reader.close();
    return end(this.#child);
  }
}

function failureOf(child: ChildProcess): Promise<never> {
  return new Promise((_, reject) => {
    child.once('disconnect', () => reject(new OperatorError("agentxd: the plugin's master has ended")));
    child.on('message', ({ error }: { error?: string }) => error !== undefined && reject(new OperatorError(error)));
  });
}

async function nextMessage<Message>(child: ChildProcess, failed: Promise<never>): Promise<Message> {
  const [message] = await Promise.race([failed, once(child, 'message')]);
  return message;
}

async function end(child: ChildProcess): Promise<void> {
  if (!child.connected) return;
  child.disconnect();
  await once(child, 'exit');
}
