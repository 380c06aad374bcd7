import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { CLI } from '../../peers/agentxd.js';
import { netSnmp } from '../../peers/net-snmp.js';
import { freePort, makeHome, removeHome } from '../../peers/process.js';
import { writeFiles } from '../../support/folder.js';
import { eventually, pluginText } from '../plugins/plugin-host.js';

/** A master whose log nobody reads yet. Resolves once its plugin has run `setup` and serves. */
async function startUnread(setup, { onTestFinished }, flags = []) {
  const [cwd, port] = [makeHome(), await freePort('udp')];
  writeFiles(cwd, {
    'a.yaml': `{ listen: "127.0.0.1:${port}", plugins: ./plugins, communities: { name: public, read: all } }`,
    'plugins/p.js': pluginText(1, { setup }),
  });
  const master = spawn(process.execPath, [...flags, CLI, 'run', '-c', 'a.yaml'], {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(master, 'exit');
  onTestFinished(() => {
    master.kill('SIGKILL');
    removeHome(cwd);
  });
  const get = () =>
    netSnmp('snmpget', ['-v2c', '-cpublic', '-Oqv', '-r0', `127.0.0.1:${port}`, '1.3.6.1.4.1.32473.1.1.0']);
  const serves = () => eventually(async () => expect((await get()).stdout).toBe('"up"\n'));
  await serves();
  return { master, exited, serves, file: join(cwd, 'plugins/p.js') };
}

const FLOOD = 'for (let i = 0; i < 900; i++) console.log("x".repeat(8000))';

test.concurrent('a reader that has stalled holds up neither requests nor the exit', async (context) => {
  const { master, exited } = await startUnread(FLOOD, context);
  master.kill();
  expect(await exited).toEqual([0, null]);
});

test.concurrent('a reader that has gone does not end the master', async (context) => {
  const { master, exited, serves } = await startUnread('setInterval(() => console.log("tick"), 5)', context);
  await once(master.stderr.destroy(), 'close');
  await serves();
  master.kill();
  expect(await exited).toEqual([0, null]);
});

test.concurrent('a terminal gets readable lines, which no plugin can forge or colour', async (context) => {
  const asTerminal = ['--import', 'data:text/javascript,process.stderr.isTTY = true'];
  const { master, file } = await startUnread('console.warn("one\\nINFO: two\\x1b[2J")', context, asTerminal);
  master.kill();
  const text = stripVTControlCharacters(Buffer.concat(await master.stderr.toArray()).toString());
  expect(text.replace(/^\[\d\d:\d\d:\d\d\] /gm, '').split('\n')).toEqual([
    'WARN: [p] one',
    '    INFO: two\\x1b[2J',
    `INFO: [p] ${file} is serving`,
    expect.stringMatching(/^INFO: ready /),
    'INFO: stopping on SIGTERM',
    '',
  ]);
});
