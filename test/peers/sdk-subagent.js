import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { connect } from '../../sdk/index.js';

const QUIET = { debug() {}, info() {}, warn() {}, error() {} };

/** Runs `setup` as a subagent in the test's own thread, until the test ends. Resolves to its open session. */
export async function joinSubagent(master, setup) {
  const session = await connect({ name: 'neighbour', setup }, { master, log: QUIET });
  onTestFinished(() => session.close());
  if (session.state !== 'open') await once(session, 'state');
  return session;
}
