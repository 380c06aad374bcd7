import { setTimeout as sleep } from 'node:timers/promises';
import { formatAgentxAddress } from '../../sdk/agentx/address.js';
import { describeError } from '../../sdk/objects/log.js';
import type { Config } from '../config/model.js';
import { openLog } from '../log/logger.js';
import type { LogTarget } from '../log/sinks.js';
import { type ConfigSource, openMaster } from '../master.js';
import { formatListen } from '../transport/listener.js';
import { Coalescer } from './coalescer.js';
import { exitSoon } from './exit.js';
import { prepareReadiness } from './systemd.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** More than sets and clean-up functions are given, and less than the 10 s after which Docker kills. */
const STOP_LIMIT_MS = 7000;

export interface ServeOptions {
  /** Reads the configuration again, for SIGHUP and `agentxd reload`. Without it SIGHUP stops the master. */
  readonly source?: ConfigSource;
  /** Absent: standard error. */
  readonly logs?: readonly LogTarget[];
  /** Called once the sockets are open. If it throws, the master stops. */
  onListening?(): void;
  /** Called once every plugin serves or has failed. */
  onReady?(): void;
}

/** Runs a master until a signal stops it. */
export async function serve(config: Config, { source, logs, onListening, onReady }: ServeOptions = {}): Promise<void> {
  let stopping = false;
  const signalled = new Promise<string>((resolve) => {
    // A repeat changes nothing: under npm, one Ctrl-C arrives twice.
    for (const signal of source ? STOP_SIGNALS : [...STOP_SIGNALS, 'SIGHUP']) process.on(signal, resolve);
  });
  const hangUps = new Coalescer();
  if (source) process.on('SIGHUP', () => hangUps.ask());
  const { log, written, reopen, close } = await openLog(config.log.level, logs);
  const tellSystemd = prepareReadiness((message) => stopping || log.error(message));
  try {
    const master = await openMaster(config, log, source);
    try {
      await master.start();
      onListening?.();
    } catch (error) {
      await master.stop();
      throw error;
    }
    hangUps.start(async () => {
      await reopen().catch((error) => log.error('%s', describeError(error)));
      // It logs why it fails.
      if (!stopping) await master.reload().catch(() => {});
    });
    master.ready?.then(() => {
      if (stopping) return;
      log.info(
        {
          engineId: `0x${master.engine.id.toString('hex')}`,
          listen: config.listen.map(formatListen),
          agentx: config.agentx.map(({ listen }) => formatAgentxAddress(listen)),
        },
        'ready',
      );
      tellSystemd();
      // On a terminal, what it prints would otherwise overtake the log.
      if (onReady) written().then(onReady);
    });
    log.info(`stopping on ${await signalled}`);
    stopping = true;
    await Promise.race([master.stop(), sleep(STOP_LIMIT_MS, undefined, { ref: false })]);
  } finally {
    stopping = true;
    await close();
  }
  exitSoon();
}
