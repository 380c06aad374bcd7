import { join } from 'node:path';
import { createMaster } from '../../master/index.js';
import { runAgentxd } from '../peers/agentxd.js';
import { freePort, makeHome, removeHome } from '../peers/process.js';

/**
 * A started master in the test's own thread, with a state folder, until the test ends. `ask` runs one of the commands
 * that use its control socket, and `lines` is its log.
 */
export async function embeddedMaster({ onTestFinished }, settings = {}) {
  const home = makeHome();
  const port = await freePort('udp');
  const state = join(home, 'state');
  const config = {
    listen: `udp:127.0.0.1:${port}`,
    state,
    communities: [{ name: 'public', read: 'all', write: 'all' }],
    ...settings,
  };
  const lines = [];
  const note = (line) => lines.push(line);
  const master = createMaster(config, { log: { debug: note, info: note, warn: note, error: note } });
  onTestFinished(async () => {
    await master.stop();
    removeHome(home);
  });
  await master.start();
  const ask = (...words) => runAgentxd([...words, '--state', config.state], { env: { PATH: process.env.PATH } });
  return { master, config, port, home, state: config.state, lines, ask };
}

/** A subagent with one integer at `oid`.0. */
export function integerAt(name, oid, get, placement = {}) {
  return { name, ...placement, setup: (agent) => void agent.scalar(oid, { type: 'Integer32', get }) };
}
