import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createManager } from '../../../master/index.js';
import { runAgentxd, startAgentxd } from '../../peers/agentxd.js';
import { freePort } from '../../peers/process.js';
import { embeddedMaster, integerAt } from '../../support/embedded.js';
import { BASE } from '../../support/varbinds.js';
import { eventually, pluginText } from '../plugins/plugin-host.js';

async function running({ onTestFinished }, config, plugins) {
  const agent = await startAgentxd(config, { plugins });
  onTestFinished(() => agent.stop());
  return { ...agent, ask: (...words) => runAgentxd([...words, '--config', agent.configFile]) };
}

test.concurrent('status lists sessions, regions, indexes and targets, and no secret', async (context) => {
  const to = `udp:127.0.0.1:${await freePort('udp')}`;
  const targets = { notify: { to, community: 's3cret' }, proxy: { to, context: 'ups', version: 'v1', community: 'x' } };
  const { master, ask, port } = await embeddedMaster(context, targets);
  await master.attach({
    name: 'many\x9b',
    async setup(agent) {
      for (let i = 1; i <= 5; i++) agent.scalar(`${BASE}.${i}`, { type: 'Integer32', get: () => i, priority: 9 });
      agent.reserveIndexes(`${BASE}.9.1.1`).add(7);
    },
  });
  const { stdout } = await ask('status', '--json');
  expect(stdout).not.toMatch(/s3cret|\x9b/);
  expect(JSON.parse(stdout)).toMatchObject({
    listeners: [{ protocol: 'snmp', address: `udp:127.0.0.1:${port}`, up: true }],
    sessions: [{ id: 1, profile: 'sdk', regionCount: 5, indexes: [{ object: `${BASE}.9.1.1`, value: 7 }] }],
    targets: [
      { use: 'notify', address: to, version: 'v2c' },
      { use: 'proxy', address: to, version: 'v1' },
    ],
  });
  expect((await ask('status')).stdout).toContain(
    `    region ${BASE}.4 at priority 9\n    and 1 more region (--all)\n    index ${BASE}.9.1.1 = 7\n`,
  );
  expect((await ask('status', '--all')).stdout).toContain(`region ${BASE}.5 `);
});

test.concurrent('status, explain and the metrics tell what has become of each plugin', async (context) => {
  const metrics = await freePort('tcp');
  const { ask, pluginDirectory } = await running(
    context,
    { metrics },
    {
      'good.js': pluginText(1),
      'crashing.js': pluginText(2, { setup: 'throw new Error("no broker")' }),
      'garbled.js': 'let = = 1',
      'library.js': 'export const a = 1',
    },
  );
  writeFileSync(join(pluginDirectory, 'good.js'), 'let = = 2');
  await eventually(async () =>
    expect(JSON.parse((await ask('status', '--json')).stdout).plugins).toMatchObject([
      {
        name: 'crashing',
        state: 'restarting',
        restarts: expect.toSatisfy((n) => n > 0),
        lastError: expect.stringMatching(/:4: .*no broker/),
      },
      { name: 'garbled', state: 'failed', lastError: expect.stringMatching(/garbled.js:1: Unexpected/) },
      { name: 'good', state: 'serving', outdated: true, isolation: 'worker', restarts: 0 },
    ]),
  );
  expect((await ask('explain', `${BASE}.2.1.0`)).stdout).toMatch(/nobody.*plugin crashing is not serving.*no broker/s);

  const page = (path) => fetch(`http://127.0.0.1:${metrics}/${path}`);
  const text = await (await page('metrics')).text();
  expect(text).toMatch(/^agentxd_plugin_restarts_total\{plugin="crashing"} [1-9]/m);
  expect(text).toContain('agentxd_plugin_up{plugin="good"} 1\n');
  expect([(await page('health')).status, (await page('health?strict')).status]).toEqual([200, 503]);
  expect(await (await page('health')).json()).toEqual({
    status: 'degraded',
    problems: ['plugin crashing is not serving', 'plugin garbled is not serving'],
  });
});

test.concurrent('reload has taken effect when it returns, and an invalid file changes nothing', async (context) => {
  const { ask, configFile, port } = await running(context, {}, {});
  const read = (community) =>
    createManager({ address: `127.0.0.1:${port}`, community, timeout: 0.3, retries: 1 }).get(['sysName.0']);
  const text = readFileSync(configFile, 'utf8').replace('public', 'changed');
  writeFileSync(configFile, text);
  expect(await ask('reload')).toEqual({ status: 0, stdout: expect.stringMatching(/^reloaded /), stderr: '' });
  await expect(read('public')).rejects.toMatchObject({ code: 'timeout' });

  writeFileSync(configFile, text.replace('communities', 'comunities'));
  expect(await ask('reload')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/yaml:\d+: unknown key "comunities".*\nagentxd: nothing has changed\n$/),
  });
  await eventually(() => read('changed'));
});

test.concurrent('top prints a reading where there is no terminal', async (context) => {
  const { master, ask } = await embeddedMaster(context);
  await master.attach(integerAt('meter', `${BASE}.1`, () => 1));
  for (let i = 0; i < 3; i++) await master.get([`${BASE}.1.0`]);
  const { stdout } = await ask('top', '-d', '0.1');
  expect(stdout).toMatch(/^ REQ\/S +P50 +P95 +P99 QUEUE TIMEOUTS ERRORS +TOTAL +KIND {2}SUBAGENT$/m);
  expect(stdout).toMatch(/^ +0 +- +- +- +0 +0 +0 +3 agentx {2}meter \(agentxd SDK\)$/m);
  expect((await ask('top', '-d', 'soon')).stderr).toContain('--interval cannot be "soon"');
});
