import { memoryChannels } from '../../sdk/agentx/memory-channel.js';
import type { Log } from '../../sdk/objects/log.js';
import { type Session, SubagentSession } from '../../sdk/session/session.js';
import type { Subagent } from '../../sdk/session/subagent.js';
import { configFromObject } from '../config/from-object.js';
import { loadConfig } from '../config/load.js';
import type { Config } from '../config/model.js';
import { type Logger, type OpenLog, openLog } from '../log/logger.js';
import { ThrottledLog } from '../log/throttled-log.js';
import { parsing } from '../manager/arguments.js';
import { readOid } from '../manager/oid-names.js';
import type { Reader } from '../manager/walk.js';
import { type Master, openMaster } from '../master.js';
import { OperatorError } from '../operator-error.js';
import { Connection } from '../sessions/connection.js';
import { localReader } from './local-reader.js';

async function load(config: object | string): Promise<Config> {
  if (typeof config === 'string') return loadConfig(config);
  // 0o660 arrives as 432, and those digits would open the socket to everyone.
  const sockets: unknown[] = [(config as { agentx?: unknown }).agentx].flat();
  const at = sockets.findIndex((socket) => typeof (socket as { mode?: unknown } | undefined)?.mode === 'number');
  if (at >= 0) throw new OperatorError(`config.agentx[${at}].mode: write the octal digits as text, such as '0660'`);
  return configFromObject(config);
}

/** A master with its log, and the subagents that run in its thread. */
export class Running {
  readonly #master: Master;
  readonly #log: OpenLog;
  readonly #attached = new Set<Session>();
  readonly #stopping = new AbortController();

  static async open(current: () => object | string, own: Log | undefined): Promise<Running> {
    const config = await load(current());
    const log = await openLog(config.log.level, [own ? { kind: 'calls', log: own } : { kind: 'stderr' }]);
    try {
      return new Running(await openMaster(config, log.log, () => load(current())), log);
    } catch (error) {
      await log.close();
      throw error;
    }
  }

  private constructor(master: Master, log: OpenLog) {
    this.#master = master;
    this.#log = log;
  }

  async start(): Promise<void> {
    await this.#master.start();
    await this.#master.ready;
  }

  async attach<Options>(subagent: Subagent<Options>, options: Options): Promise<Session> {
    const log = this.#log.log.child({ subagent: subagent?.name });
    const admission = { policy: {}, faults: new ThrottledLog(log) };
    const session = new SubagentSession(subagent, {
      options,
      log: subagentLog(log),
      dial: async () => {
        const [masters, own] = memoryChannels();
        new Connection(this.#master.engine.agentx, masters, admission);
        return own;
      },
      // The master closes a session after three timeouts, or at a manager's word.
      reconnect: true,
    });
    this.#attached.add(session);
    session.on('state', (state) => state === 'closed' && this.#attached.delete(session));
    await session.start();
    return session;
  }

  /** With `root`, no subagent outside that subtree is asked. */
  reader(context: string, root: string | undefined): Reader {
    const within = root === undefined ? undefined : parsing('oid', () => readOid(root));
    return localReader(this.#master.engine.commands, context, within, this.#stopping.signal);
  }

  reload(config: object | string): Promise<string[]> {
    return this.#master.reload(() => load(config));
  }

  async stop(): Promise<void> {
    this.#stopping.abort(new Error('the master has stopped'));
    await this.#master.stop(() => Promise.all([...this.#attached].map((session) => session.close())));
    await this.#log.close();
  }
}

/** A subagent's text is never taken for a format. */
function subagentLog(log: Logger): Log {
  const throttled = new ThrottledLog(log, 1000, 100);
  return {
    debug: (message) => throttled.write('debug', message),
    info: (message) => throttled.write('info', message),
    warn: (message) => throttled.write('warn', message),
    error: (message) => throttled.write('error', message),
  };
}
