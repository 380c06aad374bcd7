import { once } from 'node:events';
import { createConnection } from 'node:net';
import { onTestFinished } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';
import { createEngine } from '../../../master/engine.js';
import { Listeners } from '../../../master/listeners.js';
import { runAsAccount } from '../../../master/privileges.js';
import { State } from '../../../master/state/state.js';
import { recordingLog } from '../../support/rig.js';

/** A master with real sockets in the test's own thread, until the test ends. `settings` are keys of the file. */
export async function listeningMaster(settings) {
  const defaults = { communities: [{ name: 'public', read: 'all' }], system: { name: 'under test' } };
  const config = await parseConfig(JSON.stringify({ ...defaults, ...settings }), 'agentxd.yaml');
  const { log, warnings } = recordingLog();
  const engine = await createEngine(config, new State(), log);
  const listeners = new Listeners(config, engine, log, { uid: (await runAsAccount(config))?.uid });
  await listeners.start(config);
  async function stop() {
    await listeners.close();
    for (const connection of engine.agentx.connections) connection.close();
  }
  onTestFinished(stop);
  return { engine, warnings, stop };
}

/** A connection to loopback. `received` resolves to all that came, once it has closed. */
export async function dial(port) {
  const socket = createConnection({ host: '127.0.0.1', port, noDelay: true });
  onTestFinished(() => socket.destroy());
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk));
  const received = new Promise((resolve) => socket.on('close', () => resolve(Buffer.concat(chunks))));
  await once(socket, 'connect');
  socket.on('error', () => {});
  return { socket, received };
}
