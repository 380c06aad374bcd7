import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ISOLATIONS, startHost } from '../plugins/plugin-host.js';

const CLEAN = { status: 0, signal: null };

/** A master with one plugin that serves its process ID and has this clean-up function. */
async function hostWithCleanup(isolation, cleanup, { onTestFinished }) {
  const host = await startHost();
  onTestFinished(() => host.stop('SIGKILL'));
  const plugin = host.plugin();
  const text = plugin.text({ value: 'process.pid' }).replace(/} }\);\n$/, `return async () => { ${cleanup} } } });`);
  host.write({ [`${plugin.name}.yaml`]: `isolation: ${isolation}`, [`${plugin.name}.js`]: text });
  await plugin.logs('info', `${plugin.path('.js')} is serving`);
  return { host, plugin };
}

describe.for(ISOLATIONS)('in a %s', { concurrent: true }, (isolation) => {
  test("a plugin's last lines are logged, and the socket is removed", async (context) => {
    const { host, plugin } = await hostWithCleanup(isolation, 'for (let i = 0; i < 500; i++) console.warn(i)', context);
    process.kill(host.pid, 'SIGTERM');
    expect(await host.exited).toEqual(CLEAN);
    expect(plugin.messages('warn')).toEqual(Array.from({ length: 500 }, (_, i) => String(i)));
    expect(existsSync(host.agentx)).toBe(false);
  });

  test('neither a clean-up that hangs nor a second signal spoils the exit', async (context) => {
    const { host } = await hostWithCleanup(isolation, 'await new Promise(() => {})', context);
    process.kill(host.pid, 'SIGINT');
    await host.waitFor('stopping on SIGINT');
    expect(await host.stop('SIGINT')).toEqual(CLEAN);
  });
});

test.concurrent('a process plugin cleans up when a service manager signals it too', async (context) => {
  const { plugin } = await hostWithCleanup('process', 'console.log("goodbye")', context);
  process.kill(Number(await plugin.get()), 'SIGTERM');
  await plugin.logs('info', 'goodbye');
});
