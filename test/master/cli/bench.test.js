import { expect, test } from 'vitest';
import { runPhases } from '../../../master/cli/bench/phases.js';
import { reportLines } from '../../../master/cli/bench/report.js';
import { CommandGenerator } from '../../../master/manager/generator.js';
import { runAgentxd } from '../../peers/agentxd.js';
import { freePort } from '../../peers/process.js';
import { embeddedMaster, integerAt } from '../../support/embedded.js';
import { folderWith } from '../../support/folder.js';
import { BASE } from '../../support/varbinds.js';
import { MIBS } from '../names/shelf.js';
import { pluginText } from '../plugins/plugin-host.js';

function benchIn(context, files) {
  const cwd = folderWith(context, files);
  return (...words) => runAgentxd(['bench', '--count', '4', '--seconds', '20', ...words], { cwd });
}

const SLOW = `export default { name: 'slow', context: 'ups', setup(agent) {
  agent.scalar('${BASE}.1', { type: 'Integer32', get: () => 1 });
  agent.scalar('${BASE}.2', { type: 'Integer32', get: () => new Promise((done) => setTimeout(done, 201, 2)) });
} };`;

test.concurrent("a callback's wait is laid at its door, and the parts add up", async (context) => {
  const { status, stdout } = await benchIn(context, { 'slow.mjs': SLOW })('slow.mjs', '--json');
  const { instances, latency, slowest, division } = JSON.parse(stdout);
  expect([status, instances, latency.requests, latency.failures]).toEqual([0, 2, 4, 0]);
  expect(slowest[0]).toMatchObject({ oid: `${BASE}.2.0`, reads: 2 });
  expect(division.callback).toBeGreaterThan(99);
  expect(Math.min(...Object.values(division))).toBeGreaterThan(0);
  expect(Object.values(division).reduce((sum, part) => sum + part)).toBeCloseTo(latency.mean);
});

test.concurrent('a plugin that does not start says why', async (context) => {
  const bench = benchIn(context, { 'p.js': pluginText(1, { setup: 'throw new Error("no broker")' }) });
  expect(await bench('p.js')).toMatchObject({ status: 1, stderr: expect.stringMatching(/p\.js:4: .*no broker\n$/) });
  expect((await bench('q.js')).stderr).toMatch(/^q\.js: there is no such file/);
});

test.concurrent('an agent is read within the count, and its failures are reported', async (context) => {
  const { master, port } = await embeddedMaster(context);
  let reads = 0;
  await master.attach(integerAt('tiring', BASE, () => (++reads > 8 ? Promise.reject(new Error('tired')) : 1)));
  const bench = benchIn(context, {});
  const { status, stdout } = await bench('-c', 'public', '-t', '20', `127.0.0.1:${port}`, BASE);
  expect([status, reads]).toEqual([2, 15]);
  expect(stdout).toMatch(/^1 instance, read in turn\n.*^32 in flight .*^note: 5 requests failed: .* genErr/ms);

  const nobody = `127.0.0.1:${await freePort('udp')}`;
  expect(await bench('-c', 'public', '-t', '0.1', nobody)).toMatchObject({ status: 1, stdout: '' });
  expect((await bench(nobody)).stderr).toMatch(/^agentxd: -c: give a community/);
});

test.concurrent('a callback that throws is shown, and hides no other object', async (context) => {
  const text = SLOW.replace(/new Promise.*2\)\)/, '{ throw new Error("no broker") }');
  const files = { 'p.mjs': text, 'p.yaml': 'omit: [shelfDoor]' };
  const { status, stdout, stderr } = await benchIn(context, files)('p.mjs', '--json', '-M', MIBS);
  expect(JSON.parse(stdout)).toMatchObject({
    instances: 1,
    failedWalks: 2,
    unwalked: [
      `${BASE}.1: the walk has failed at what follows ${BASE}.1.0: genErr`,
      `${BASE}.2: the walk has failed at its start: genErr`,
    ],
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^p: .*p\.mjs:3: cannot read .*: no broker\n$/)]);
});

test.concurrent('a plugin that ends under load gives its fault and no figures', async (context) => {
  const text = `let n = 0; ${SLOW.replace(/new Promise.*2\)\)/, '(++n > 3 ? process.exit(3) : 2)')}`;
  expect(await benchIn(context, { 'p.mjs': text })('p.mjs')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/p\.mjs: it exited with code 3\n$/),
  });
});

test.concurrent("a command's last words are shown", async (context) => {
  const bench = benchIn(context, { 'c.yaml': 'command: [sh, -c, "echo no library >&2; exit 1"]' });
  expect((await bench('c.yaml')).stderr).toMatch(/^c: no library\n.*c\.yaml: it exited with code 1\n$/);
});

test.concurrent('a Get of an instance that has gone is told apart', async (context) => {
  const { master, port } = await embeddedMaster(context);
  let reads = 0;
  await master.attach(integerAt('fleeting', BASE, () => (++reads > 1 ? undefined : 1)));
  const generator = new CommandGenerator({ address: `127.0.0.1:${port}`, community: 'public', timeout: 10 });
  context.onTestFinished(() => generator.close());
  const subject = { reader: generator, roots: [BASE.split('.').map(Number)] };
  const figures = await runPhases(subject, { seconds: 20, count: 4, inFlight: 2 }, () => {});
  expect(reportLines(figures, String)).toContain('note: 8 requests found no value, since the instance had gone');
});
