import { writeSync } from 'node:fs';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

/** A loop without end keeps its thread from noticing, so another thread watches, names the case and ends the process. */
export function startWatchdog(command, patienceMs = 20_000) {
  const current = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(new URL(import.meta.url), {
    workerData: { watched: { current, command, patienceMs } },
    execArgv: [],
  });
  return { begin: (number) => Atomics.store(current, 0, number), stop: () => thread.terminate() };
}

if (!isMainThread && workerData?.watched) {
  const { current, command, patienceMs } = workerData.watched;
  let seen;
  setInterval(() => {
    const number = Atomics.load(current, 0);
    if (number === seen) {
      writeSync(2, `a case hangs; repeat it with: ${command} --case ${number}\n`);
      process.kill(process.pid, 'SIGKILL');
    }
    seen = number;
  }, patienceMs);
}
