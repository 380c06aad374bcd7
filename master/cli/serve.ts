import { formatAgentxAddress } from '../../sdk/agentx/address.js';
import type { Config } from '../config/model.js';
import { openLog } from '../log/logger.js';
import { startMaster } from '../master.js';
import { formatListen } from '../transport/udp-listener.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Runs a master until a signal stops it. A second signal ends the process at once. */
export async function serve(config: Config, onReady?: () => void): Promise<void> {
  let stopping = false;
  const signalled = new Promise<string>((resolve) => {
    for (const signal of STOP_SIGNALS) process.once(signal, resolve);
  });
  const { log, close } = await openLog(config.log.level);
  try {
    const master = await startMaster(config, log);
    if (config.communities.length === 0) log.warn('no community is configured, so no request will be answered');
    master.ready.then(() => {
      if (stopping) return;
      log.info(
        {
          listen: config.listen.map(formatListen),
          agentx: config.agentx.map(({ listen }) => formatAgentxAddress(listen)),
        },
        'ready',
      );
      onReady?.();
    });
    log.info(`stopping on ${await signalled}`);
    stopping = true;
    await master.stop();
  } finally {
    await close();
  }
}
