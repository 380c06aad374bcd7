import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compile } from '../test/peers/compile.js';
import { ROWS } from './agents.js';

const SOURCES = ['main.c', 'message.c', 'message.h'].map((name) => new URL(`load/${name}`, import.meta.url));

/**
 * Returns a function that puts `load` on the agent at `port` for some seconds and resolves to the measurements.
 * A walk goes on where the previous call stopped, so that short rounds still cover the whole table between them.
 */
export function loadGenerator(port, load) {
  const program = compile('load', SOURCES);
  let position = 0;
  return async (seconds) => {
    const work = load.get ? [load.get, load.inFlight] : ['walk', ROWS, load.repetitions ?? 0, position];
    const { stdout } = await promisify(execFile)(program, [port, seconds, ...work].map(String)).catch((error) => {
      throw new Error(error.stderr?.trim() || error.message);
    });
    const sample = JSON.parse(stdout);
    position = sample.position;
    return sample;
  };
}
