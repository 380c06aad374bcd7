import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually, ISOLATIONS, sharedHost, spinAfter, startHost } from './plugin-host.js';

const host = sharedHost();
const RUN_ID = { top: 'const id = "run " + Math.random(), kept = [];', value: 'id' };
const OVER_LIMIT = ': it passed its memory limit of 32 MB; mend the leak or raise "memory"';

async function runOf(plugin, earlier) {
  return eventually(async () => {
    const run = await plugin.get();
    expect(run).toMatch(/^run/);
    expect(run).not.toBe(earlier);
    return run;
  });
}

test.concurrent('a worker that fails before it has taken its task is reported with the cause', async (context) => {
  const preload = join(host.home, 'preload.cjs');
  writeFileSync(preload, "if (!require('node:worker_threads').isMainThread) throw new Error('no threads here');");
  const own = await startHost({}, { env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` } });
  context.onTestFinished(() => own.stop());
  const plugin = own.plugin();
  plugin.write();
  await plugin.logs('error', `${plugin.path('.js')}: no threads here`);
});

describe.for(ISOLATIONS)('in a %s', { concurrent: true }, (isolation) => {
  test.for([
    ['spins', spinAfter(6), ': it was blocked for 7 s; look for an endless loop or a slow synchronous call'],
    ['exits', 'process.exit(3)', ': it exited with code 3'],
    ['throws', 'throw new Error("boom")', ':5: uncaught error: boom'],
    ['drops a rejection', 'Promise.reject(new Error("boom"))', ':5: unhandled rejection: boom'],
    ['rejects with no Error', 'Promise.reject("boom")', ': unhandled rejection: boom'],
    ['leaks heap', 'for (;;) kept.push(new Array(1e4).fill(0))', OVER_LIMIT],
    ['leaks Buffers', 'setInterval(() => kept.push(Buffer.alloc(2 ** 20, 1)), 20)', OVER_LIMIT],
  ])('a plugin that %s is restarted', async ([, misdeed, fault]) => {
    const plugin = host.plugin();
    plugin.write({ ...RUN_ID, set: `setTimeout(() => { ${misdeed} }, 20)` }, { isolation, memory: '32MB' });
    const first = await runOf(plugin);
    await plugin.set();
    await plugin.logs('error', plugin.path('.js') + fault);
    await runOf(plugin, first);
    expect(plugin.messages('error')).toHaveLength(1);
  });

  test('a plugin that is killed does not begin a clean-up that it could not finish', async () => {
    const plugin = host.plugin();
    // A worker lives on until its child has been reaped.
    const top = `import { spawn } from 'node:child_process'; const kept = [];`;
    const setup = `spawn('sleep', ['100']);
      agent.scalar('${plugin.subtree}.1', {
        type: 'DisplayString', get: () => 'up', set() { kept.push(Buffer.alloc(2 ** 26, 1)) },
      });
      return () => console.log('cleaning up')`;
    plugin.write({ top, setup }, { isolation, memory: '32MB' });
    await plugin.serves();
    await plugin.set();
    await plugin.logs('error', plugin.path('.js') + OVER_LIMIT);
    expect(plugin.messages('info')).not.toContain('cleaning up');
  });

  test('garbage does not count against the memory limit', async () => {
    const plugin = host.plugin();
    // Twice the limit in garbage, and four checks of it.
    const setup = `let rounds = 0, done = false, began = Date.now();
      const timer = setInterval(() => {
        Buffer.alloc(2 ** 22, 1);
        done = ++rounds >= 8 && Date.now() - began > 2000;
        if (done) clearInterval(timer);
      }, 25)`;
    plugin.write({ setup, value: 'done' }, { isolation, memory: '16MB' });
    await plugin.serves('true');
    expect(plugin.messages('error')).toEqual([]);
  });

  test('a crash loop backs off, and falls silent, whatever the plugin prints', { timeout: 60_000 }, async () => {
    const plugin = host.plugin();
    const starts = JSON.stringify(plugin.path('.starts'));
    const setup = `console.log('hello');
      appendFileSync(${starts}, Date.now() + ' ');
      const times = readFileSync(${starts}, 'utf8').trim().split(' ');
      if (times.length < 6) process.exit(1)`;
    const top = `import { appendFileSync, readFileSync } from 'node:fs';`;
    plugin.write(
      { top, setup, value: '[100, 200, 400, 800, 1600].map((wait, i) => times[i + 1] - times[i] >= wait)' },
      { isolation },
    );
    // Six starts in a row are too many for one wait on a busy machine.
    await eventually(() => expect(plugin.messages().join()).toContain('keeps failing'));
    await plugin.serves('true,true,true,true,true');
    const file = plugin.path('.js');
    expect(plugin.messages()).toEqual([
      'hello',
      `${file}: it exited with code 1`,
      'hello',
      'hello',
      `${file} keeps failing; it is tried again at least every 30 s, without further reports`,
    ]);

    plugin.write({ setup: 'console.log("mended")' });
    await plugin.logs('info', 'mended');
  });
});
