import { expect, test } from 'vitest';
import { createManager } from '../../../master/index.js';
import { freePort } from '../../peers/process.js';
import { embeddedMaster, integerAt } from '../../support/embedded.js';
import { BASE } from '../../support/varbinds.js';
import { dial } from '../transport/listening-master.js';

async function monitored(context, settings) {
  const http = await freePort('tcp');
  const rig = await embeddedMaster(context, { metrics: { listen: `tcp:127.0.0.1:${http}` }, ...settings });
  const page = (path, options) => fetch(`http://127.0.0.1:${http}${path}`, options);
  async function scrape() {
    const samples = (await (await page('/metrics')).text()).split('\n').filter((line) => /^\w/.test(line));
    const pairs = samples.map((line) => /^(\w+(?:\{.*})?) (\S+)$/.exec(line)).map(([, key, n]) => [key, Number(n)]);
    expect(new Map(pairs).size).toBe(pairs.length);
    return Object.fromEntries(pairs);
  }
  const manager = (options) => createManager({ address: `127.0.0.1:${rig.port}`, retries: 0, timeout: 9, ...options });
  return { ...rig, http, page, scrape, manager };
}

test('requests, timeouts, failed logins and drops are counted', async (context) => {
  const to = `udp:127.0.0.1:${await freePort('udp')}`;
  const notify = { to, community: 'x', inform: true, timeout: 0.01, retries: 0 };
  const { master, scrape, manager, page } = await monitored(context, { notify });
  await master.attach(integerAt('a "b"\\', `${BASE}.1`, () => 1));
  await master.attach(integerAt('stuck', `${BASE}.2`, () => new Promise(() => {}), { timeout: 1 }));
  expect(await (await page('/health?strict')).json()).toEqual({ status: 'ok', problems: [] });
  await manager({ community: 'wrong', timeout: 0.01 })
    .get(['sysName.0'])
    .catch(() => {});
  for (const arc of [1, 1, 2])
    await manager({ community: 'public' })
      .get([`${BASE}.${arc}.0`])
      .catch(() => {});

  const of = (name) => `kind="agentx",subagent="${name} (agentxd SDK)"`;
  expect(await scrape()).toMatchObject({
    'agentxd_requests_total{version="v2c",pdu="Get",outcome="noError"}': 2,
    'agentxd_requests_total{version="v2c",pdu="Get",outcome="genErr"}': 1,
    'agentxd_requests_total{version="v3",pdu="Set",outcome="noError"}': 0,
    'agentxd_authentication_failures_total{reason="unknownCommunity"}': 1,
    [`agentxd_dispatch_duration_seconds_count{${of('a \\"b\\"\\\\')}}`]: 2,
    [`agentxd_dispatch_timeouts_total{${of('stuck')}}`]: 1,
    [`agentxd_dispatch_duration_seconds_bucket{${of('stuck')},le="0.5"}`]: 0,
    [`agentxd_dispatch_duration_seconds_bucket{${of('stuck')},le="+Inf"}`]: 1,
    agentxd_notifications_dropped_total: 1,
    agentxd_requests_pending: 0,
  });
  expect((await (await page('/health')).json()).problems).toEqual([
    'agentx stuck (agentxd SDK) did not answer its last request',
  ]);
});

test('subagents with ever new names make no more than 501 label values', async (context) => {
  const { master, scrape } = await monitored(context);
  for (let i = 0; i < 510; i++) {
    const session = await master.attach(integerAt(`job ${i}`, `${BASE}.1`, () => i));
    await master.get([`${BASE}.1.0`]);
    await session.close();
  }
  const samples = Object.entries(await scrape()).filter(([key]) => key.startsWith('agentxd_dispatch_queue_depth'));
  expect(samples).toHaveLength(501);
  expect(await scrape()).toMatchObject({ 'agentxd_dispatch_requests_total{kind="agentx",subagent="(others)"}': 10 });
});

test('it serves only its pages, outlasts silent clients, and goes at a reload', async (context) => {
  const { master, config, page, http } = await monitored(context);
  for (let i = 0; i < 70; i++) await dial(http);
  expect((await page('/metrics/../state')).status).toBe(404);
  expect((await page('/metrics', { method: 'POST' })).status).toBe(405);
  expect((await page('/metrics')).headers.get('content-type')).toContain('version=0.0.4');
  await master.reload({ ...config, metrics: undefined });
  await expect(page('/metrics')).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
});
