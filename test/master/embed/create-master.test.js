import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createManager, createMaster, SnmpError } from '../../../master/index.js';
import { freePort } from '../../peers/process.js';
import { project, runNode } from '../../sdk/support/compiler.js';
import { embeddedMaster, integerAt } from '../../support/embedded.js';
import { BASE } from '../../support/varbinds.js';
import { pluginText } from '../plugins/plugin-host.js';

function quiet(config = {}) {
  const master = createMaster(typeof config === 'string' ? config : { log: { level: 'silent' }, ...config });
  onTestFinished(() => master.stop());
  return master;
}

async function valuesOf(walk) {
  const values = [];
  for await (const { value } of walk) values.push(value);
  return values;
}

test('two masters in one process share nothing', async (context) => {
  const rigs = [await embeddedMaster(context), await embeddedMaster(context)];
  for (const [i, { master }] of rigs.entries()) await master.attach(integerAt('same', `${BASE}.1`, () => i));
  const read = ({ port }) =>
    createManager({ address: `127.0.0.1:${port}`, community: 'public', timeout: 20 }).get([
      `${BASE}.1.0`,
      'snmpInPkts.0',
    ]);
  expect(await read(rigs[0])).toMatchObject([{ value: 0 }, { value: 1 }]);
  await rigs[0].master.stop();
  expect(await read(rigs[1])).toMatchObject([{ value: 1 }, { value: 1 }]);
});

test('the tree can be read with no socket, in any context, and a walk asks nobody outside it', async () => {
  const master = quiet();
  const rows = () => Array.from({ length: 250 }, (_, i) => ({ id: i + 1, square: i * i }));
  const table = { index: [{ name: 'id', type: 'Integer32' }], columns: { square: { id: 2, type: 'Gauge32' } }, rows };
  await master.attach({ name: 'table', setup: (agent) => void agent.table(`${BASE}.1`, table) });
  await master.attach(integerAt('failing', `${BASE}.2`, () => Promise.reject(new Error('no'))));
  const setup = (agent) => void agent.scalar(`${BASE}.1`, { type: 'Integer32', get: () => agent.options.value });
  const session = await master.attach({ name: 'ups', context: 'ups', setup }, { options: { value: 7 } });

  expect(await valuesOf(master.walk(`${BASE}.1`))).toEqual(rows().map(({ square }) => square));
  expect(await master.next([BASE], { context: 'ups' })).toEqual([{ oid: `${BASE}.1.0`, type: 'Integer32', value: 7 }]);
  const failure = await master.get([`${BASE}.2.0`]).catch((error) => error);
  expect([failure instanceof SnmpError, failure.status, failure.blame]).toEqual([true, 'genErr', `${BASE}.2.0`]);
  await expect(master.get([BASE], { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  await session.close();
  expect(await valuesOf(master.walk(BASE, { context: 'ups' }))).toEqual([]);
});

test('a fault is placed by its path, and shows no secret', async () => {
  const users = [{ name: 'a' }, { name: 'b', auth: { protocol: 'sha256', password: 'short' } }];
  await expect(quiet({ comunities: [], users, state: new URL('file:///') }).start()).rejects.toThrow(
    /^config\.state: this is not plain data/,
  );
  await expect(quiet({ comunities: [], users }).start()).rejects.toThrow(
    /^config\.comunities: unknown key.*\nconfig\.users\[1]\.auth\.password: the password is too short[^"]*$/,
  );
  expect(() => createMaster()).toThrow(/^config: expected an object/);
  expect(() => createMaster({}, { logger: console })).toThrow('there is no "logger"');
});

test('a failed start frees the state folder and ends the subagents', async (context) => {
  const { config, home } = await embeddedMaster(context);
  const state = join(home, 'second');
  const master = quiet({ listen: config.listen, state });
  const session = await master.attach(integerAt('early', BASE, () => 1));
  await expect(master.start()).rejects.toThrow(/^config\.listen: cannot listen on .* already in use/);
  expect(session.state).toBe('closed');
  await expect(master.get([BASE])).rejects.toThrow('the master has stopped');
  await quiet({ state }).start();
});

test('a stop during the start leaves the port free', async () => {
  const listen = `udp:127.0.0.1:${await freePort('udp')}`;
  for (let turns = 0; turns < 8; turns++) {
    const master = quiet({ listen });
    const starting = master.start().catch((error) => expect(error.message).toContain('has stopped'));
    for (let i = 0; i < turns; i++) await new Promise(setImmediate);
    await Promise.all([master.stop(), starting]);
  }
  await expect(quiet({ listen }).start()).resolves.toBeUndefined();
});

test('a file is read again on reload, and attached subagents stay', async (context) => {
  const file = join((await embeddedMaster(context)).home, 'a.yaml');
  const write = async (name) =>
    writeFileSync(
      file,
      `listen: 127.0.0.1:${await freePort('udp')}\nsystem: { name: ${name} }\nlog: { level: silent }`,
    );
  await write('one');
  const master = quiet(file);
  await master.attach(integerAt('steady', `${BASE}.1`, () => 1));
  await master.start();
  await write('two');
  expect(await master.reload()).toEqual(['no community or user is configured']);
  await expect(master.reload({ system: 5 })).rejects.toThrow('config.system');
  const [name, own] = await master.get(['sysName.0', `${BASE}.1.0`]);
  expect([Buffer.from(name.value).toString(), own.value]).toEqual(['two', 1]);
});

test('after stop nothing keeps the process alive, and no signal handler is left', async () => {
  const [udp, tcp, http] = [await freePort('udp'), await freePort('tcp'), await freePort('tcp')];
  const folder = project({
    'worker.js': pluginText(1),
    'child.js': pluginText(2),
    'child.yaml': 'isolation: process',
    '_main.js': `import { connect } from 'node:net';
      import { createMaster } from 'agentxd';
      const master = createMaster({
        listen: ['127.0.0.1:${udp}', 'tcp:127.0.0.1:${tcp}'], agentx: 'unix:_socket', metrics: ${http}, state: '_state',
        plugins: ['.', { bundled: 'interfaces' }], log: { level: 'error' },
        notify: { to: '127.0.0.1:${await freePort('udp')}', community: 'x', inform: true },
      });
      await master.attach({ name: 'own', setup: () => () => console.log('cleaned up') });
      await master.start();
      for (const address of [${tcp}, ${http}, '_socket', '_state/control']) connect(address).on('error', () => {}).resume();
      for await (const { value } of master.walk('${BASE}')) console.log(Buffer.from(value).toString());
      await master.stop();
      console.log(process.listenerCount('SIGTERM') + process.listenerCount('SIGHUP'));`,
  });
  expect(runNode(folder, '_main.js')).toEqual({ status: 0, output: 'up\nup\ncleaned up\n0\n' });
});
