import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startChild } from '../../../master/plugins/isolates/child.js';
import { descendantsOf } from '../../../master/plugins/process-tree.js';
import { eventually, ISOLATIONS, isRunning, spinAfter, startHost } from './plugin-host.js';

const CLEAN = { status: 0, signal: null };
const TOP = `import { execSync, spawn } from 'node:child_process'; import fs from 'node:fs';`;
const SPAWN = `const children = [false, true].map((detached) => spawn('sleep', ['100'], { detached, stdio: 'ignore' }).pid)`;
/** Longer than the supervisor's tick, at which it notes a plugin's processes. */
const SURVEYED = 'await new Promise((resolve) => setTimeout(resolve, 1200))';

async function hostFor({ onTestFinished }) {
  const host = await startHost();
  onTestFinished(() => host.stop('SIGKILL'));
  return host;
}

const allEnd = (pids) => eventually(() => expect(pids.filter(isRunning)).toEqual([]));

test.concurrent.for([
  ['SIGTERM', CLEAN],
  ['SIGKILL', { status: null, signal: 'SIGKILL' }],
])('no process and no socket is left after %s', { timeout: 60_000 }, async ([signal, ending], context) => {
  const host = await hostFor(context);
  const command = host.plugin();
  const stubborn = 'trap "" TERM; sleep 100 & echo "$AGENTX_SOCKET"; wait';
  writeFileSync(command.path('.yaml'), JSON.stringify({ command: ['sh', '-c', stubborn], startTimeout: 60 }));
  const families = ISOLATIONS.map(async (isolation) => {
    const plugin = host.plugin();
    const set = `console.log('spinning'); ${spinAfter(2.5)}`;
    plugin.write({ top: TOP, setup: `${SPAWN}; ${SURVEYED}`, value: '[process.pid, children]', set }, { isolation });
    await plugin.logs('info', `${plugin.path('.js')} is serving`);
    return { plugin, pids: (await plugin.get()).split(',').map(Number) };
  });
  const members = await Promise.all(families);
  const pids = members.flatMap((family) => family.pids);
  // All at once, or the watchdog could end the first while the last is still on its way.
  for (const { plugin } of members) plugin.set();
  for (const { plugin } of members) await plugin.logs('info', 'spinning');
  await command.logs('info', expect.any(String));
  const [socket] = command.messages('info');
  expect([existsSync(socket), ...pids.map(isRunning)]).toEqual(Array(7).fill(true));
  pids.push(...descendantsOf(host.pid));

  expect(await host.stop(signal)).toEqual(ending);
  await allEnd(pids);
  await eventually(() => expect(existsSync(dirname(socket))).toBe(false));
});

test.concurrent.for([
  ['execSync', (pipe) => `execSync('cat ${pipe}')`, CLEAN],
  ['a read that never returns', (pipe) => `fs.readFileSync('${pipe}')`, CLEAN],
  ["libuv's pool", (pipe) => `await fs.promises.readFile('${pipe}')`, { status: null, signal: 'SIGTERM' }],
])('a worker that is stuck in %s does not hold up the end', async ([, block, ending], context) => {
  const host = await hostFor(context);
  const pipe = join(host.home, 'pipe');
  execFileSync('mkfifo', [pipe]);
  const plugin = host.plugin();
  plugin.write({ top: TOP, setup: `console.log('stuck'); ${block(pipe)}` });
  await plugin.logs('info', 'stuck');
  const threads = () => readdirSync(`/proc/${host.pid}/task`);
  const waiting = () => threads().flatMap((thread) => [`${host.pid}/task/${thread}`, ...descendantsOf(Number(thread))]);
  await eventually(() =>
    expect(waiting().map((task) => readFileSync(`/proc/${task}/wchan`, 'utf8'))).toContainEqual(
      expect.stringMatching(/wait_for_partner|fifo_open|pipe_wait/),
    ),
  );
  const pids = threads().flatMap((thread) => descendantsOf(Number(thread)));
  expect(await host.stop()).toEqual(ending);
  await allEnd(pids);
});

test.concurrent.for(ISOLATIONS)('a %s that exits takes its children with it', async (isolation, context) => {
  const plugin = (await hostFor(context)).plugin();
  const setup = `console.log(String(spawn('sleep', ['100']).pid)); process.exit(1)`;
  plugin.write({ top: TOP, setup }, { isolation });
  await plugin.logs('error', `${plugin.path('.js')}: it exited with code 1`);
  await allEnd([Number(plugin.messages('info')[0])]);
});

test.concurrent('a survey between the death of a process and the news of it forgets no child', async () => {
  const lines = [];
  const command = ['sh', '-c', `setsid sh -c 'echo $$; exec sleep 100' 2>/dev/null & wait`];
  const child = startChild({ command, options: {}, pipes: 0 }, { output: (_, line) => lines.push(Number(line)) });
  await eventually(() => expect(lines.filter(isRunning)).toHaveLength(1));
  child.kill();
  // Without a turn of the event loop, which would bring the news.
  while (isRunning(child.process.pid));
  child.survey();
  await child.ended;
  await allEnd(lines);
});

test.concurrent('reloads leave no descriptor, thread or process behind', { timeout: 60_000 }, async (context) => {
  const host = await hostFor(context);
  const plugins = ISOLATIONS.map((isolation) => [host.plugin(), isolation]);
  /** Resolves to the children of the new versions, once those serve. */
  async function reload(version) {
    const children = plugins.map(async ([plugin, isolation]) => {
      const setup = `${SPAWN}; fs.openSync('/dev/null')`;
      plugin.write({ top: TOP, setup, value: `[${version}, children]` }, { isolation });
      await eventually(async () => expect(await plugin.get()).toMatch(new RegExp(`^${version},`)));
      return (await plugin.get()).split(',').slice(1).map(Number);
    });
    return (await Promise.all(children)).flat();
  }
  const count = (folder) => readdirSync(`/proc/${host.pid}/${folder}`).length;
  const commandOf = (pid) => basename(readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')[0]);
  // By name, since a count would take the compiler, which leaves when it is idle, for the worker's reaper, which comes
  // with the first survey. The worker's children belong to another thread.
  const lasting = [basename(process.execPath), 'sh', 'sh', 'sleep', 'sleep'].sort();
  const settled = () => eventually(() => expect(descendantsOf(host.pid).map(commandOf).sort()).toEqual(lasting));

  const children = [await reload(0)];
  await settled();
  const before = { descriptors: count('fd'), threads: count('task') };
  for (let version = 1; version <= 6; version++) children.push(await reload(version));
  await allEnd(children.slice(0, -1).flat());
  await settled();
  await eventually(() => {
    expect(count('fd')).toBeLessThanOrEqual(before.descriptors);
    expect(count('task')).toBe(before.threads);
  });
  // A kill would leave the children that are too young to have been noted.
  expect(await host.stop()).toEqual(CLEAN);
});
