import pino from 'pino';
import { parseConfig } from '../../master/config/load.js';
import { createEngine } from '../../master/engine.js';
import { ThrottledLog } from '../../master/log/throttled-log.js';
import { State } from '../../master/state/state.js';
import { useFakeClock } from './fake-clock.js';
import { MemoryManager } from './memory-manager.js';
import { ScriptedConnection } from './scripted-subagent.js';

const DEFAULTS = {
  listen: 'udp:127.0.0.1:1161',
  communities: [
    { name: 'private', read: 'all', write: 'all' },
    { name: 'public', read: 'all' },
  ],
};

/** A log whose messages of level warn and above end up in `warnings`. */
export function recordingLog() {
  const warnings = [];
  return { warnings, log: pino({ level: 'warn' }, { write: (line) => warnings.push(JSON.parse(line).msg) }) };
}

/**
 * A master without sockets, on a fake clock. `settings` are keys of the configuration file, and `overrides` go
 * straight into the validated model, except for `storage`, which holds the state.
 *
 * @example
 * const { manager, serve } = await createRig();
 * const subagent = await serve(BASE, { data: column(`${BASE}.1`, 3) });
 * subagent.script.Get = SILENCE;
 * expect(await manager.get(`${BASE}.1.1`)).toMatchObject(failed('genErr', 1));
 */
export async function createRig(settings = {}, overrides = {}) {
  const config = await parseConfig(JSON.stringify({ ...DEFAULTS, ...settings }), 'agentxd.yaml');
  useFakeClock();
  const { log, warnings } = recordingLog();
  const { storage, ...model } = overrides;
  const engine = await createEngine({ ...config, ...model }, new State(storage), log);

  const managerWith = (options) => new MemoryManager(engine.dispatcher, options);
  const connect = ({ policy = {}, remote } = {}) =>
    new ScriptedConnection(engine.agentx, { policy, remote, faults: new ThrottledLog(log) });
  const open = ({ policy, remote, ...options } = {}) => connect({ policy, remote }).open(options);

  /** A session on a connection of its own that has registered one region or several, each with the fields of `region`. */
  async function serve(regions, { region, ...options } = {}) {
    const session = await open(options);
    for (const each of [regions].flat()) {
      const error = await session.register(each, region);
      if (error !== 'noError') throw new Error(`${each}: ${error}`);
    }
    return session;
  }
  return { engine, warnings, manager: managerWith(), managerWith, connect, open, serve };
}
