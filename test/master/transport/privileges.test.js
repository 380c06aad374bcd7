import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runAsAccount } from '../../../master/privileges.js';
import { PATIENTLY } from '../../peers/patience.js';
import { isRunning } from '../plugins/plugin-host.js';
import { createNetwork, IS_ROOT, NAME } from './namespaces.js';

const runAs = { user: '54321', group: '54322' };
const REFUSED = 'cannot run as "54321": the system refuses';
const PLUGIN = `export default {
  name: 'identity',
  setup(agent) {
    agent.scalar('1.3.6.1.4.1.32473.1', { type: 'DisplayString', get: () => process.getuid() + ' ' + process.env.USER });
  },
};`;

const statusOf = (pid, field) =>
  new RegExp(`^${field}:(.*)`, 'm').exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1].trim();
const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);

/** Only root has another user to become. For anyone else the same start must be refused, and this gives nothing. */
async function start({ startMaster }, settings, wrapper) {
  const starting = startMaster({ runAs, ...settings }, wrapper);
  return IS_ROOT ? starting : void (await expect(starting).rejects.toThrow(REFUSED));
}

test('the master and its plugins keep nothing of root, and need no helper for a fixed address', async () => {
  const network = await createNetwork();
  const [plugins, socket] = ['plugins', 'run/master'].map((name) => join(network.agent.home, name));
  mkdirSync(plugins);
  writeFileSync(join(plugins, 'identity.mjs'), PLUGIN);
  for (const path of [plugins, join(plugins, 'identity.mjs')]) chmodSync(path, 0o755);
  const settings = { listen: 'udp:192.0.2.1:161', agentx: IS_ROOT ? [socket] : [], plugins: [{ directory: plugins }] };
  const master = await start(network, settings, IS_ROOT ? ['setpriv', '--groups=1,2'] : []);
  if (!master) return;

  expect(['Uid', 'Gid', 'Groups', 'CapPrm'].map((field) => statusOf(master.pid, field))).toEqual([
    '54321\t54321\t54321\t54321',
    '54322\t54322\t54322\t54322',
    '',
    '0000000000000000',
  ]);
  expect(await network.manager.snmpget('192.0.2.1', '1.3.6.1.4.1.32473.1.0')).toBe('"54321 54321"');
  expect(statSync(socket).uid).toBe(54_321);
  expect(childrenOf(master.pid).filter((pid) => isRunning(pid) && statusOf(pid, 'Uid').startsWith('0'))).toEqual([]);
});

test('a wildcard on a high port follows addresses without a helper', async () => {
  const network = await createNetwork();
  const master = await start(network, { listen: 'udp:0.0.0.0:1161' });
  if (!master) return;
  await network.agent.ip('address add 192.0.2.3/24 dev eth0');
  expect([await network.manager.ask('192.0.2.3', 1161), childrenOf(master.pid)]).toEqual([NAME, []]);
});

test.each(['SIGTERM', 'SIGKILL'])('the helper has no environment, and ends with the master on %s', async (signal) => {
  const master = await start(await createNetwork(), { listen: 'udp:0.0.0.0:161' });
  if (!master) return;
  const [helper, ...others] = childrenOf(master.pid);
  expect([statusOf(helper, 'Uid'), others]).toEqual(['0\t0\t0\t0', []]);
  expect(readFileSync(`/proc/${helper}/environ`, 'utf8')).not.toMatch(/(^|\0)PATH=/);
  await master.stop(signal);
  await expect.poll(() => isRunning(helper), PATIENTLY).toBe(false);
});

test('the helper ends when the last address has come up', async () => {
  const network = await createNetwork();
  const master = await start(network, { listen: 'udp:192.0.2.5:161' });
  if (!master) return;
  expect(childrenOf(master.pid)).toHaveLength(1);
  await network.agent.ip('address add 192.0.2.5/24 dev eth0');
  await expect.poll(() => childrenOf(master.pid), PATIENTLY).toEqual([]);
  expect(await network.manager.ask('192.0.2.5')).toBe(NAME);
});

test('a master whose helper has died goes on, and says what it cannot do', async () => {
  const network = await createNetwork();
  const master = await start(network, { listen: 'udp:0.0.0.0:161' });
  if (!master) return;
  process.kill(Number(childrenOf(master.pid)[0]), 'SIGKILL');
  await expect.poll(() => childrenOf(master.pid), PATIENTLY).toEqual([]);
  await network.agent.ip('address add 192.0.2.3/24 dev eth0');
  expect(await network.manager.snmpget('192.0.2.3')).toBe(`"${NAME}"`);
  await master.waitFor('replies for 192.0.2.3 may leave from another address: the process that binds privileged ports');
});

test('a root that may not change its user does not serve', async () => {
  const { startMaster } = await createNetwork({ asUser: true });
  await expect(startMaster({ runAs, listen: 'udp:0.0.0.0:161' })).rejects.toThrow(
    new RegExp(`ended \\(1\\).*${REFUSED}`, 's'),
  );
});

test('a master that could become root again does not serve', async () => {
  const { startMaster } = await createNetwork();
  const starting = startMaster({ runAs, listen: '127.0.0.1' }, ['setpriv', '--securebits=+no_setuid_fixup']);
  await expect(starting).rejects.toThrow(IS_ROOT ? 'the process could still become root' : REFUSED);
});

test('an installation that the user cannot read is refused at start', async () => {
  const { startMaster, installed } = await createNetwork();
  chmodSync(dirname(installed), 0o700);
  const starting = startMaster({ runAs, listen: '127.0.0.1' });
  await expect(starting).rejects.toThrow(IS_ROOT ? "that user cannot read agentxd's own files" : REFUSED);
});

test.each([
  [0, 0, runAs, { uid: 54_321, gid: 54_322 }],
  [54_321, 54_322, runAs, { uid: 54_321, gid: 54_322 }],
  [1000, 1000, runAs, 'a.yaml:4: only root can change to "54321"; start agentxd as root, or remove "runAs"'],
  [54_321, 1000, runAs, 'a.yaml:4: only root can change to "54321"; start agentxd as root, or remove "runAs"'],
  [0, 0, { user: 'no-such' }, 'a.yaml:4: there is no user "no-such"; create it or name another'],
  [0, 0, { user: '1', group: 'no-such' }, 'a.yaml:4: there is no group "no-such"; create it or name another'],
  [0, 0, { user: 'root' }, 'a.yaml:4: "runAs" names root, which drops nothing; name another user or remove it'],
])('for user %d and group %d, runAs %j gives %j', async (uid, gid, account, expected) => {
  onTestFinished(() => vi.restoreAllMocks());
  for (const [call, id] of Object.entries({ getuid: uid, geteuid: uid, getgid: gid, getegid: gid })) {
    vi.spyOn(process, call).mockReturnValue(id);
  }
  const result = await runAsAccount({ runAs: { ...account, origin: 'a.yaml:4' } }).catch(({ message }) => message);
  expect(result).toEqual(expected);
});
