import * as esbuild from 'esbuild';
import { unblockStandardError } from '../log/standard-error.js';

/** esbuild runs as a process beside the master, which is not worth its memory between deployments. */
const IDLE_MS = 3000;

let running = 0;
let idle: NodeJS.Timeout | undefined;

export async function compile<Options extends esbuild.BuildOptions>(
  options: esbuild.SameShape<esbuild.BuildOptions, Options>,
): Promise<esbuild.BuildResult<Options>> {
  clearTimeout(idle);
  running++;
  try {
    const result = esbuild.build<Options>(options);
    unblockStandardError();
    return await result;
  } catch (error) {
    // Without `errors` the process itself has failed, and the next build has to start another.
    if (!Object.hasOwn(error as object, 'errors') || /service (was stopped|is no longer)/.test(String(error)))
      await esbuild.stop();
    throw error;
  } finally {
    if (--running === 0) idle = setTimeout(esbuild.stop, IDLE_MS).unref();
  }
}
