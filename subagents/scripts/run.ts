import type { ChildProcess } from 'node:child_process';
import { closeSync } from 'node:fs';
import { Drain } from './drain.js';
import { LIMITS } from './limits.js';
import type { Pipe } from './pipes.js';
import { killGroup, type Script } from './script.js';

export interface Run {
  readonly output: Buffer;
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
}

/** After the script's end, for a filter such as `tee` to pass on the rest. A background job is waited for no longer. */
const LINGER_MS = 100;

/** Runs a script to its end. Rejects with a StartFailure, or at the deadline. */
export async function run(script: Script, args: readonly string[], errors: 'in output' | 'logged'): Promise<Run> {
  const pipes = await script.surroundings.pipes.take(errors === 'logged' ? 2 : 1);
  const [out, err] = pipes as [Pipe, Pipe?];
  const chunks: Buffer[] = [];
  let length = 0;
  let child: ChildProcess | undefined;
  const output = new Drain(out.readEnd, (bytes) => {
    chunks.push(bytes);
    length += bytes.length;
    if (length <= LIMITS.outputBytes) return;
    script.log.warn(`it printed more than ${LIMITS.outputBytes} bytes, so it was killed; make it print less`);
    if (child) killGroup(child);
    output.close();
  });
  const complaints = err && new Drain(err.readEnd, script.log.relay);
  try {
    child = await script.start(args, ['ignore', out.writeEnd, (err ?? out).writeEnd]).finally(() => {
      for (const { writeEnd } of pipes) closeSync(writeEnd);
    });
    await exitOf(child, script);
    output.read();
    for (let waited = 0; !output.isOver && waited < LINGER_MS; waited += 10) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      output.read();
    }
    const { exitCode: code, signalCode: signal } = child;
    if (signal && length <= LIMITS.outputBytes) script.log.warn(`it was ended by ${signal}`);
    return { output: Buffer.concat(chunks, Math.min(length, LIMITS.outputBytes)), code, signal };
  } finally {
    output.close();
    complaints?.read();
    complaints?.close();
  }
}

function exitOf(child: ChildProcess, script: Script): Promise<void> {
  const { stopping } = script.surroundings;
  return new Promise((resolve, reject) => {
    const end = (fault?: Error) => {
      clearTimeout(deadline);
      stopping.removeEventListener('abort', stop);
      if (!fault) return resolve();
      killGroup(child);
      reject(fault);
    };
    const stop = () => end(new Error('the subagent is stopping'));
    const deadline = script.deadline(end);
    stopping.addEventListener('abort', stop);
    child.once('exit', () => end());
    if (stopping.aborted) stop();
  });
}
