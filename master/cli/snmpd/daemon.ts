import { spawn } from 'node:child_process';
import { OperatorError } from '../../operator-error.js';

/** Tells the child that it is the daemon. */
const DAEMON = 'AGENTXD_DAEMON';

type Outcome = { readonly fault?: string };

/** The command that waits for this process to start. */
export interface Starter {
  /** Lets it exit: with the fault, if there is one. Only the first call counts. */
  release(fault?: string): void;
}

/** Runs this same command line in a session of its own. Resolves when that serves, and rejects with why it does not. */
export async function startDaemon(): Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    env: { ...process.env, [DAEMON]: '1' },
  });
  const { fault } = await new Promise<Outcome>((resolve) => {
    const ended = (cause: unknown) => resolve({ fault: `agentxd snmpd: the daemon ended (${cause}); run it with -f` });
    child.once('message', resolve).once('error', ended);
    child.once('close', (status, signal) => ended(signal ?? `status ${status}`));
  });
  if (child.connected) child.disconnect();
  child.unref();
  if (fault !== undefined) throw new OperatorError(fault);
}

/** Undefined unless `startDaemon` started this process. */
export function takeStarter(): Starter | undefined {
  if (!process.env[DAEMON] || !process.send) return undefined;
  delete process.env[DAEMON];
  let isReleased = false;
  return {
    release(fault) {
      if (!isReleased && process.connected) process.send?.({ fault } satisfies Outcome, () => {});
      isReleased = true;
    },
  };
}
