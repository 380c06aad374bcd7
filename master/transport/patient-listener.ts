import { describeError } from '../../sdk/objects/log.js';
import { isNotUpYet } from '../listen-error.js';
import type { Logger } from '../log/logger.js';
import type { Listener } from './listener.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

export interface PatientListener extends Listener {
  /** Only if the first try failed. Resolves when one has succeeded. */
  readonly cameUp?: Promise<void>;
}

/** Opens a listener, and if its address is not up yet, goes on trying in the background. Other faults are thrown. */
export async function listenPatiently(
  address: string,
  open: () => Promise<Listener>,
  log: Logger,
): Promise<PatientListener> {
  try {
    return await open();
  } catch (error) {
    if (!isNotUpYet(error)) throw error;
    return keepTrying(address, open, log, error);
  }
}

function keepTrying(address: string, open: () => Promise<Listener>, log: Logger, first: unknown): PatientListener {
  const reported = new Set<string>();
  let listener: Listener | undefined;
  let timer: NodeJS.Timeout | undefined;
  let closed = false;

  const cameUp = new Promise<void>((resolve) => {
    const failed = (error: unknown, delay: number) => {
      if (closed) return;
      const cause = describeError(error);
      // A name, an interface and its address come up one after the other, which is all one wait.
      const kind = isNotUpYet(error) ? 'not up yet' : cause;
      if (!reported.has(kind)) log.warn('%s', `${cause} (agentxd keeps trying)`);
      reported.add(kind);
      const retry = () => open().then(opened, (next) => failed(next, Math.min(2 * delay, LONGEST_RETRY_MS)));
      timer = setTimeout(retry, delay);
    };
    const opened = async (late: Listener) => {
      if (closed) return late.close();
      listener = late;
      log.info('%s', `now listening on ${address}`);
      resolve();
    };
    failed(first, FIRST_RETRY_MS);
  });

  return {
    cameUp,
    async close() {
      closed = true;
      clearTimeout(timer);
      await listener?.close();
    },
  };
}
