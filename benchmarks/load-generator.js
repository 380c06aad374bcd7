import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compile } from '../test/peers/compile.js';
import { installPeers } from '../test/peers/install.js';
import { ROWS, USER } from './agents.js';
import { libcryptoFlags } from './libcrypto.js';

const SOURCES = ['main.c', 'flight.c', 'flight.h', 'ber.c', 'ber.h', 'message.c', 'message.h', 'usm.c', 'usm.h'].map(
  (name) => new URL(`load/${name}`, import.meta.url),
);

/**
 * Returns a function that puts `load` on the agent at `port` for some seconds and resolves to the measurements.
 * A walk goes on where the previous call stopped, so that short rounds still cover the whole table between them.
 */
export function loadGenerator(port, load) {
  const program = compile('load', SOURCES, libcryptoFlags());
  const options = { env: { ...process.env, ...installPeers().env } };
  const login = load.authPriv ? [USER.name, USER.auth.password, USER.priv.password] : [];
  let position = 0;
  return async (seconds) => {
    const { mode, rows = ROWS, repetitions = 0, inFlight = 1, rate } = load;
    const work = mode === 'walk' ? [mode, rows, repetitions, position] : [mode, rate ?? inFlight, ...login];
    const args = [port, seconds, ...work].map(String);
    const { stdout } = await promisify(execFile)(program, args, options).catch((error) => {
      throw new Error(error.stderr?.trim() || error.message);
    });
    const sample = JSON.parse(stdout);
    position = sample.position;
    return sample;
  };
}
