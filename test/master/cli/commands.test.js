import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runAgentxd } from '../../peers/agentxd.js';
import { folderWith } from '../../support/folder.js';
import { pluginText } from '../plugins/plugin-host.js';

const CONFIG = 'listen: udp:127.0.0.1:1161\nplugins: [./plugins]\ncommunities: [{ name: public, read: all }]\n';
const failure = (...lines) => ({ status: 1, stdout: '', stderr: `${lines.join('\n')}\n` });

test.concurrent.for([
  ['run --confg a', `agentxd: unknown option '--confg'; did you mean --config?`],
  ['run --zzz', `agentxd: unknown option '--zzz'; see "agentxd run --help"`],
  ['run --config', `agentxd: option '-c, --config <file>' argument missing; see "agentxd run --help"`],
  ['check', 'agentxd: no configuration is named; add --config FILE'],
  ['chek', `agentxd: unknown command 'chek'; did you mean check?`],
  ['demo --port 0', '--port cannot be "0"; write a number from 1 to 65535'],
  ['run -c /no/such.yaml', '/no/such.yaml:1: there is no such file; check the path'],
])('agentxd %s is explained in one line', async ([words, line]) => {
  expect(await runAgentxd(words.split(' '))).toEqual(failure(line));
});

test.concurrent.for(['run', 'check'])('%s names a mistyped key', async (command, context) => {
  const cwd = folderWith(context, { 'a.yaml': 'listen: udp:127.0.0.1:1161\ncomunities: []' });
  expect(await runAgentxd([command, '-c', 'a.yaml'], { cwd })).toEqual(
    failure('a.yaml:2: unknown key "comunities"; did you mean "communities"?'),
  );
});

test.concurrent('a port in use is explained, and no socket is left', async (context) => {
  const taken = createSocket('udp4').bind(0, '127.0.0.1');
  context.onTestFinished(() => taken.close());
  await once(taken, 'listening');
  const { port } = taken.address();
  const cwd = folderWith(context, { 'a.yaml': `agentx: unix:./socket\nlisten: udp:127.0.0.1:${port}` });
  const cause = `cannot listen on udp:127.0.0.1:${port}: the port is already in use; stop the program that has it (snmpd?) or choose another port`;
  expect(await runAgentxd(['run', '-c', 'a.yaml'], { cwd })).toEqual(failure(`a.yaml:2: ${cause}`));
  expect(existsSync(join(cwd, 'socket'))).toBe(false);
  expect(await runAgentxd(['demo', '-p', String(port)])).toEqual(failure(`agentxd demo --port ${port}: ${cause}`));
});

test.concurrent('check runs no plugin', async (context) => {
  const cwd = folderWith(context, { 'a.yaml': CONFIG, 'plugins/p.ts': pluginText(1, { top: 'process.exit(9)' }) });
  expect(await runAgentxd(['check', '-c', 'a.yaml'], { cwd })).toEqual({
    status: 0,
    stdout: 'a.yaml is valid\n',
    stderr: '',
  });
});

test.concurrent('check reports every faulty plugin', async (context) => {
  const files = {
    'a.yaml': CONFIG,
    'plugins/a.ts': '\nlet = = 1',
    'plugins/b.yaml': 'memory: 1MB',
    'plugins/c.yaml': '{ command: [a], user: no-such-user }',
  };
  const cwd = folderWith(context, files);
  expect(await runAgentxd(['check', '-c', 'a.yaml'], { cwd })).toEqual(
    failure(
      `${cwd}/plugins/a.ts:2: Unexpected "="`,
      `${cwd}/plugins/b.yaml:1: "memory" cannot be "1MB"; write at least 16MB`,
      `${cwd}/plugins/c.yaml: there is no user "no-such-user"; create it or name another`,
    ),
  );
});
