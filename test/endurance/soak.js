import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createManager, listen } from 'agentxd';
import { connect } from 'agentxd/sdk';
import { askMaster } from '../../dist/master/control/client.js';
import { startAgentxd } from '../peers/agentxd.js';
import { freePort } from '../peers/process.js';
import { earlyAndLate, resourcesOf } from './resources.js';

const BASE = '1.3.6.1.4.1.32473';
const ROWS = 200;
const PATIENCE_MS = 10_000;
const USER = {
  name: 'soak',
  auth: { protocol: 'sha256', password: 'soak-authentication' },
  priv: { protocol: 'aes128', password: 'soak-privacy' },
};
/** How much more of each the last quarter may have than the second. A plugin that is being replaced is there twice. */
const SLACK = { megabytes: 15, descriptors: 6, threads: 2, children: 1 };

const plugin = (arc, version) => `export default { name: 'soak ${version}', setup(agent) {
  const rows = Array.from({ length: ${ROWS} }, (_, i) => ({ id: i + 1, text: 'version ${version}' }));
  agent.table('${BASE}.${arc}.1', {
    index: [{ name: 'id', type: 'Integer32' }], columns: { text: { id: 2, type: 'DisplayString' } }, rows: () => rows,
  });
  const timer = setInterval(() => agent.notify('${BASE}.0.${arc}'), 50);
  return () => clearInterval(timer);
} };`;

/** Polls, sets, notifications, subagents that come and go, and reloads of plugins and of the configuration, all at once. */
export async function soak(seconds) {
  const [to, metrics] = [`127.0.0.1:${await freePort('udp')}`, await freePort('tcp')];
  const receiver = await listen({ address: to, communities: ['traps'] });
  const config = {
    metrics,
    users: { ...USER, read: 'all', write: 'all' },
    notify: [false, true].map((inform) => ({ to, community: 'traps', inform })),
  };
  const plugins = { '1.mjs': plugin(1, 0), '2.mjs': plugin(2, 0), '2.yaml': 'isolation: process' };
  const master = await startAgentxd(config, { plugins });
  const terms = { address: `127.0.0.1:${master.port}`, timeout: PATIENCE_MS / 1000, retries: 0 };
  const [v2c, v3] = [createManager({ ...terms, community: 'public' }), createManager({ ...terms, user: USER })];

  const samples = [];
  const done = { notifications: 0 };
  const endAt = performance.now() + 1000 * seconds;
  async function every(milliseconds, name, act) {
    for (done[name] = 0; performance.now() < endAt; await sleep(milliseconds)) await act(++done[name]);
  }
  async function poll(manager, arc, maxRepetitions) {
    let rows = 0;
    for await (const _ of manager.walk(`${BASE}.${arc}`, { maxRepetitions })) rows++;
    assert.equal(rows, ROWS);
  }
  // Before the tables: a GetBulk reads on past them, and fails with a subagent that leaves just then.
  async function visit(n) {
    const setup = (agent) => void agent.scalar(`${BASE}.0.3.${n}`, { type: 'Integer32', get: () => n });
    const session = await connect({ name: 'visitor', setup }, { master: master.agentx });
    if (session.state !== 'open') await once(session, 'state', { signal: AbortSignal.timeout(PATIENCE_MS) });
    assert.equal((await v2c.get([`${BASE}.0.3.${n}.0`]))[0].value, n);
    await session.close();
  }
  async function reloadPlugin(version) {
    const arc = 1 + (version % 2);
    writeFileSync(join(master.pluginDirectory, `${arc}.mjs`), plugin(arc, version));
    const deadline = performance.now() + PATIENCE_MS;
    const served = async () => Buffer.from((await v2c.get([`${BASE}.${arc}.1.1.2.1`]))[0].value).toString();
    for (; (await served()) !== `version ${version}`; await sleep(50))
      assert(performance.now() < deadline, `version ${version} of a plugin is not served`);
  }
  async function scrape() {
    assert.match(await (await fetch(`http://127.0.0.1:${metrics}/metrics`)).text(), /^agentxd_/m);
  }
  const receiving = (async () => {
    for await (const _ of receiver) done.notifications++;
  })();
  await Promise.all([
    every(100, 'walks', (n) => poll(v2c, 1 + (n % 2), 0)),
    every(20, 'v3 bulk walks', (n) => poll(v3, 1 + (n % 2), 25)),
    every(100, 'sets', (n) => v3.set([{ oid: 'sysLocation.0', type: 'OctetString', value: `${n}` }])),
    every(200, 'sessions', visit),
    every(1500, 'plugin reloads', reloadPlugin),
    every(3000, 'reloads', () => askMaster(join(master.home, 'state'), 'reload')),
    every(1000, 'scrapes', scrape),
    every(730, 'samples', () => samples.push(resourcesOf(master.pid))),
  ]);
  const complaints = master.output().match(/.*"level":"(warn|error)".*/g);
  assert.equal((await master.stop()).status, 0, 'the master did not end in good order');
  await Promise.all([receiver.close(), receiving]);

  console.log(done);
  const figures = Object.keys(SLACK).map((key) => [key, ...earlyAndLate(samples, key)]);
  for (const [key, early, late] of figures) console.log(`${key}: ${early} in the second quarter, ${late} in the last`);
  for (const [key, early, late] of figures) assert(late <= early + SLACK[key], `${key} have grown`);
  assert.equal(complaints, null);
  assert(done.notifications > 0);
}
