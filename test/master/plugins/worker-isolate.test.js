import { serialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { expect, onTestFinished, test, vi } from 'vitest';
// The built one, since the thread loads the runner from beside it.
import { startWorker } from '../../../dist/master/plugins/isolates/worker-isolate.js';

test('a thread that is killed at once is not terminated while it loads, which could abort the master', async () => {
  const run = vi.spyOn(Piscina.prototype, 'run');
  const { terminate } = Worker.prototype;
  const begun = [];
  vi.spyOn(Worker.prototype, 'terminate').mockImplementation(function () {
    begun.push(Atomics.load(run.mock.calls[0][0].hasBegun, 0));
    return terminate.call(this);
  });
  onTestFinished(() => vi.restoreAllMocks());
  const order = { kind: 'start', name: 'a', code: 'for (;;);', options: serialize({}), memory: 2 ** 28 };
  const isolate = startWorker(order, () => {}, { report() {}, output() {} });
  isolate.kill();
  await isolate.ended;
  expect(new Set(begun)).toEqual(new Set([1]));
});
