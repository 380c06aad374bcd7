import { spawnSync } from 'node:child_process';
import { closeSync, openSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { forOperator } from '../../../master/cli/manager/for-operator.js';
import { Mibs } from '../../../master/cli/manager/mibs.js';
import { compileForCommand } from '../../../master/cli/mib/compile.js';
import { runTests } from '../../../master/cli/new/run-tests.js';
import { run } from '../../../master/cli/run.js';
import { PidFile } from '../../../master/cli/snmpd/pid-file.js';
import { defaultFiles } from '../../../master/cli/snmpd/search-path.js';
import { askMaster } from '../../../master/control/client.js';
import { usualFolders } from '../../../master/names/mib-folders.js';
import { CLI } from '../../peers/agentxd.js';
import { makeHome, removeHome } from '../../peers/process.js';
import { embeddedMaster } from '../../support/embedded.js';
import { MIBS } from '../names/shelf.js';

// As for a user who has neither $HOME nor an entry in /etc/passwd.
vi.mock('node:os', async (original) => ({
  ...(await original()),
  homedir() {
    throw new Error('uv_os_homedir returned ENOENT');
  },
}));

test("a user without a home still gets the system's folders", () => {
  vi.stubEnv('SNMPCONFPATH', undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(usualFolders()).toContain('/usr/share/snmp/mibs');
  expect(defaultFiles('snmpd')).toContain('/etc/snmp/snmpd.conf');
});

test('a path that cannot be looked at is a slip like one that is missing', () => {
  const home = makeHome();
  onTestFinished(() => removeHome(home));
  const loop = join(home, 'loop');
  symlinkSync(loop, loop);
  expect(() => new Mibs({ M: [loop] }, false)).toThrow(`-M: ${loop} is not a folder`);
  expect(() => compileForCommand('a.txt', [loop])).toThrow(`${loop} is not a folder`);
  expect(() => runTests([loop])).toThrow(`${loop} is not a file`);
});

test('an empty --state gets a warning', async () => {
  const written = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => written.mockRestore());
  await expect(run({ config: 'a.yaml', state: '' })).rejects.toThrow('a.yaml');
  expect(written).toHaveBeenCalledWith(expect.stringContaining('--state is empty'));
});

test('output that cannot be written fails the command', () => {
  const full = openSync('/dev/full', 'w');
  onTestFinished(() => closeSync(full));
  const words = [CLI, 'mib', 'list', join(MIBS, 'shelf.txt')];
  expect(spawnSync(process.execPath, words, { stdio: ['ignore', full, 'pipe'], encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^agentxd: cannot write the output: ENOSPC.*\n$/m),
  });
});

test('a process ID may go to a device, and a write that fails is explained', () => {
  const [nowhere, full] = [new PidFile('/dev/null'), new PidFile('/dev/full')];
  expect(() => nowhere.write()).not.toThrow();
  expect(() => full.write()).toThrow('cannot write the file of -p: ENOSPC');
  for (const file of [nowhere, full]) file.close(true);
});

test("a TypeError of the program's own is not laid at the user's door", () => {
  const fault = new TypeError('x is not a function');
  expect(forOperator(fault, 'get')).toBe(fault);
});

test('a master that cannot load its commands says so, and goes on', async (context) => {
  const { master, state } = await embeddedMaster(context);
  vi.doMock('../../../master/control/commands.js', () => Promise.reject(new Error('EACCES')));
  context.onTestFinished(() => vi.doUnmock('../../../master/control/commands.js'));
  await expect(askMaster(state, 'status')).rejects.toThrow(/^agentxd: the master cannot answer: .*restart it$/s);
  expect(await master.get(['sysUpTime.0'])).toMatchObject([{ type: 'TimeTicks' }]);
});
