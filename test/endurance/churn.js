import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createManager } from 'agentxd';
import { startAgentxd } from '../peers/agentxd.js';
import { resourcesOf } from './resources.js';

const BASE = '1.3.6.1.4.1.32473';
const PLUGINS = 4;
const EDIT_MS = 130;
const SETTLE_MS = 20_000;

const plugin = (arc, value, top = '', setup = '') => `${top}
export default { name: 'churn', async setup(agent) {
  ${setup};
  agent.scalar('${BASE}.${arc}', { type: 'Integer32', get: () => ${value} });
} };`;

/** What comes before a plugin, and first in its `setup`. There are 7, so that each plugin gets each in turn. */
const VERSIONS = [
  [],
  [`require('wide');`],
  ['missing();'],
  ['', `throw new Error('no')`],
  ['', `require('wide'); await new Promise(() => {})`],
  [`import 'awaiting'; process.exit(1);`],
  [`import 'wide';`],
];

/** Two packages of ES modules: one that awaits, and one that takes long to link, since each name is passed on 40 times. */
function packages() {
  const names = Array.from({ length: 2000 }, (_, i) => `name${i}`);
  const files = {
    'wide/index.js': `import { ${names} } from './40.js';`,
    'wide/0.js': `export let ${names};`,
    'awaiting/index.js': 'await 0;',
  };
  for (let i = 1; i <= 40; i++) files[`wide/${i}.js`] = `export * from './${i - 1}.js';`;
  for (const name of ['wide', 'awaiting']) files[`${name}/package.json`] = '{ "type": "module" }';
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [`node_modules/${path}`, text]));
}

/** Worker plugins, many of them faulty, are replaced while they still load. Another is polled all the while. */
export async function churn(seconds) {
  const master = await startAgentxd({}, { plugins: { ...packages(), '0.js': plugin(0, 0) } });
  const manager = createManager({ address: `127.0.0.1:${master.port}`, community: 'public', timeout: 5, retries: 0 });
  const read = async (arc) => (await manager.get([`${BASE}.${arc}.0`]))[0].value;
  const write = (arc, ...parts) => writeFileSync(join(master.pluginDirectory, `${arc}.js`), plugin(arc, ...parts));
  const died = master.exited.then(({ status, signal }) =>
    assert.fail(`the master ended (${signal ?? status}):\n${master.output().replace(/^\{.*\n/gm, '')}`),
  );
  async function until(isSo, complaint) {
    for (const deadline = performance.now() + SETTLE_MS; !(await isSo()); await sleep(100))
      assert(performance.now() < deadline, complaint);
  }

  let edits = 0;
  async function editAndPoll() {
    const { threads } = resourcesOf(master.pid);
    for (const endAt = performance.now() + 1000 * seconds; performance.now() < endAt; await sleep(EDIT_MS)) {
      write(1 + (edits % PLUGINS), ++edits, ...VERSIONS[edits % VERSIONS.length]);
      assert.equal(await read(0), 0);
    }
    for (let arc = 1; arc <= PLUGINS; arc++) {
      write(arc, 0);
      await until(async () => (await read(arc)) === 0, `the last version of ${arc}.js is not served`);
    }
    await until(() => resourcesOf(master.pid).threads <= threads + PLUGINS, 'threads are left over');
  }
  await Promise.race([editAndPoll(), died]);
  assert.equal((await master.stop()).status, 0, 'the master did not end in good order');
  const count = (pattern) => master.output().match(pattern)?.length ?? 0;
  console.log({ edits, served: count(/ is serving"/g), failed: count(/"level":"error"/g) });
}
