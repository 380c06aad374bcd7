import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { explain } from '../../../master/cli/control/explain.js';
import { locate } from '../../../master/cli/control/locate.js';
import { askMaster } from '../../../master/control/client.js';
import { createMaster } from '../../../master/index.js';
import { runAgentxd, startAgentxd } from '../../peers/agentxd.js';
import { freePort } from '../../peers/process.js';
import { embeddedMaster, integerAt } from '../../support/embedded.js';
import { folderWith } from '../../support/folder.js';
import { MIBS, SHELF } from '../names/shelf.js';
import { eventually, pluginText } from '../plugins/plugin-host.js';

test('a flag outranks the environment, and an empty one is no path', async (context) => {
  const config = join(folderWith(context, { 'a.yaml': 'state: /configured' }), 'a.yaml');
  vi.stubEnv('AGENTXD_STATE', '/inherited');
  context.onTestFinished(() => vi.unstubAllEnvs());
  expect(await locate({})).toBe('/inherited');
  expect(await locate({ config })).toBe('/configured');
  expect(await locate({ config, state: '/named' })).toBe('/named');
  await expect(locate({ state: '' })).rejects.toThrow('--state is empty');
  await expect(locate({ config: '' })).rejects.toThrow('--config is empty');
  await expect(askMaster(config, 'status')).rejects.toThrow('this is not a folder');
});

test('the socket stands for its folder, unless it is a folder of that name', async (context) => {
  const { state, home } = await embeddedMaster(context);
  expect(await locate({ state: join(state, 'control') })).toBe(state);
  mkdirSync(join(home, 'control'));
  expect(await locate({ state: join(home, 'control') })).toBe(join(home, 'control'));
});

test.each([
  [{ from: '' }, '--from: it needs --community'],
  [{ community: 'a', from: 'localhost' }, '--from: expected an IPv4 or IPv6 address'],
  [{ community: '' }, '--community: expected 1 to 255 bytes'],
  [{ user: '' }, '--user: expected 1 to 32 bytes'],
  [{ community: 'a', v: 'v2c', context: 'é'.repeat(17) }, '--context: expected 0 to 32 bytes'],
])('explain names the flag at fault in %j', async (options, fault) => {
  await expect(explain('sysName.0', options)).rejects.toThrow(`agentxd: ${fault}`);
});

test('reload tells which file it read, and of a plugin that stays at its previous version', async (context) => {
  const { home, pluginDirectory, stop } = await startAgentxd({}, { plugins: { 'a.js': pluginText(1) } });
  context.onTestFinished(() => stop());
  const state = join(home, 'state');
  writeFileSync(join(pluginDirectory, 'a.js'), 'export default {');
  await eventually(async () => expect((await askMaster(state, 'status')).plugins[0].lastError).toBeTruthy());
  writeFileSync(join(home, 'other.yaml'), 'state: state');
  expect(await runAgentxd(['reload', '-c', join(home, 'other.yaml')])).toEqual({
    status: 0,
    stdout: 'reloaded the file that the master was started with\n',
    stderr: expect.stringMatching(/^warning: plugin a serves its previous version: .*a\.js:1: /),
  });
});

test('/health is strict unless that is turned off', async (context) => {
  const metrics = await freePort('tcp');
  await embeddedMaster(context, { metrics, plugins: folderWith(context, { 'a.js': 'export default {' }) });
  const statusOf = async (query) => (await fetch(`http://127.0.0.1:${metrics}/health${query}`)).status;
  const queries = ['', '?strict', '?strict=1', '?strict=false', '?strict=0'];
  expect(await Promise.all(queries.map(statusOf))).toEqual([200, 503, 503, 200, 200]);
});

test("createMaster takes a file's URL, but not its text or a mode whose base is unknown", async (context) => {
  const text = 'listen: 127.0.0.1:1161\nsystem: { services: 6 }';
  const master = createMaster(pathToFileURL(join(folderWith(context, { 'a b.yaml': text }), 'a b.yaml')));
  context.onTestFinished(() => master.stop());
  expect(await master.get(['sysServices.0'])).toMatchObject([{ value: 6 }]);
  expect(() => createMaster(text)).toThrow(/^config: expected an object .* or the path of a file$/);
  const numeric = createMaster({ agentx: { listen: 'unix:master', mode: 0o660 } });
  await expect(numeric.get([])).rejects.toThrow(
    "config.agentx[0].mode: write the octal digits as text, such as '0660'",
  );
});

test("explain takes names from the file's MIB folders, and --state needs no readable file", async (context) => {
  const { master, state, home } = await embeddedMaster(context);
  await master.attach(integerAt('door', `${SHELF}.7`, () => 2));
  const config = join(home, 'a.yaml');
  writeFileSync(config, JSON.stringify({ state, mibs: ['absent', MIBS] }));
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  context.onTestFinished(() => write.mockRestore());
  await explain('shelfDoor.0', { config });
  expect(write).toHaveBeenLastCalledWith(expect.stringContaining('SHELF-MIB::shelfDoor.0 = INTEGER: shut(2)'));
  await explain(`${SHELF}.7.0`, { state, config: join(home, 'absent.yaml') });
  expect(write).toHaveBeenLastCalledWith(expect.stringContaining('.7.0 = INTEGER: 2'));
});

test("explain takes names from the running master's MIB folders", async (context) => {
  const { master, state } = await embeddedMaster(context, { mibs: [MIBS] });
  await master.attach(integerAt('door', `${SHELF}.7`, () => 2));
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  context.onTestFinished(() => write.mockRestore());
  await explain('shelfDoor.0', { state });
  expect(write).toHaveBeenLastCalledWith(expect.stringContaining('SHELF-MIB::shelfDoor.0 = INTEGER: shut(2)'));
});
