import { once } from 'node:events';
import { serialize } from 'node:v8';
import { BroadcastChannel, Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
// The built one, since the thread loads the runner from beside it.
import { startWorker } from '../../../dist/master/plugins/isolates/worker-isolate.js';

/** Runs `top` while the plugin loads, which it never finishes. `terminated` is whether a live thread was. */
function start(top) {
  const { terminate } = Worker.prototype;
  const run = { terminated: false, isCutOff: false };
  vi.spyOn(Worker.prototype, 'terminate').mockImplementation(function () {
    run.terminated ||= this.threadId !== -1;
    return terminate.call(this);
  });
  const news = new BroadcastChannel(expect.getState().currentTestName);
  onTestFinished(() => {
    news.close();
    vi.restoreAllMocks();
  });
  const code = `new BroadcastChannel(${JSON.stringify(news.name)}).postMessage(0); ${top}; await new Promise(() => {});`;
  const order = { kind: 'start', name: 'a', code, options: serialize({}), memory: 2 ** 28 };
  const accept = (channel) =>
    channel.start(
      () => {},
      () => (run.isCutOff = true),
    );
  const isolate = startWorker(order, accept, { report() {}, output() {} });
  return Object.assign(run, isolate, { isLoading: once(news, 'message') });
}

test('a thread that is killed as it starts ends by itself', async () => {
  const run = start('');
  run.kill();
  expect([await run.ended, run.terminated]).toEqual(['it exited with code 1', false]);
});

test('a thread that is killed amid synchronous work finishes that, and ends by itself', async () => {
  const run = start('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)');
  await run.isLoading;
  run.kill();
  expect([await run.ended, run.terminated]).toEqual(['it exited with code 1', false]);
});

test('a thread that replaces each child that dies ends by itself', async () => {
  const run = start(`import { spawn } from 'node:child_process';
    (function keep() { spawn('sleep', ['5'], { stdio: 'ignore' }).on('exit', keep); })()`);
  await run.isLoading;
  run.kill();
  expect([await run.ended, run.terminated]).toEqual(['it exited with code 1', false]);
});

test('a thread that stays blocked loses its channel at once, and is terminated whatever it logs', async () => {
  const run = start('for (;;) console.log(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100))');
  await run.isLoading;
  run.kill();
  await vi.waitUntil(() => run.isCutOff, { timeout: 10_000 });
  expect(run.terminated).toBe(false);
  await run.ended;
  expect(run.terminated).toBe(true);
});
