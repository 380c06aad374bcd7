import { chmodSync, renameSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installPeers } from '../../peers/install.js';
import { answersDuring, eventually, ISOLATIONS, isRunning, sharedHost, startHost } from './plugin-host.js';

const host = sharedHost({}, { env: { ...installPeers().env, MIBS: '', ONLY_FOR_THE_MASTER: 'seen' } });
const refusalOf = (path) => `${path} is world-writable, so anyone could run code as the master; run chmod o-w on it`;

describe.for(ISOLATIONS)('in a %s', { concurrent: true }, (isolation) => {
  test('options arrive as written, and an edit of them replaces the plugin', async () => {
    const plugin = host.plugin();
    plugin.write({ value: `JSON.stringify([agent.options, process.pid === ${host.pid}])` }, { isolation });
    await plugin.serves(`[{},${isolation === 'worker'}]`);
    writeFileSync(plugin.path('.yaml'), `isolation: ${isolation}\noptions: { mode: 0660, list: [1, true] }`);
    await plugin.serves(`[{"mode":"0660","list":[1,true]},${isolation === 'worker'}]`);
  });

  test('allow confines a plugin', async () => {
    const [plugin, outside] = [host.plugin(), host.plugin()];
    const setup = `agent.scalar('${outside.subtree}.1', { type: 'DisplayString', get: () => 'up' })`;
    plugin.write({ setup }, { isolation, allow: [plugin.subtree] });
    await plugin.serves();
    await plugin.logs('warn', expect.stringContaining(`${outside.subtree}.1`));
    expect(await outside.get()).toBe('<absent>');
  });
});

describe.concurrent('a command', () => {
  const subagent = installPeers().programs['table-subagent'];
  const viaShell = ({ arc }) => [
    'sh',
    '-c',
    `echo "pid $$"; echo "$PWD $AGENTXD_OPTIONS"; SNMP_PERSISTENT_DIR=$PWD/_state exec "$0" "$AGENTX_SOCKET" ${arc} 1`,
    subagent,
  ];
  const pids = (plugin) => plugin.messages('info').flatMap((line) => /^pid (\d+)/.exec(line)?.[1] ?? []);
  const configure = (plugin, settings) => writeFileSync(plugin.path('.yaml'), JSON.stringify(settings));

  test('is replaced without a failed poll', async () => {
    const plugin = host.plugin();
    configure(plugin, { command: viaShell(plugin), options: { a: 1 } });
    await plugin.serves('42');
    await plugin.logs('info', `${host.pluginDirectory} {"a":1}`);
    const answers = await answersDuring(plugin, async () => {
      configure(plugin, { command: viaShell(plugin), options: { a: 2 } });
      await eventually(() => expect(pids(plugin).map(isRunning)).toEqual([false, true]));
    });
    expect(answers).toEqual(['42']);
  });

  test('is restarted when it dies', async () => {
    const plugin = host.plugin();
    configure(plugin, { command: viaShell(plugin) });
    await plugin.serves('42');
    await plugin.logs('info', expect.stringMatching(/^pid /));
    process.kill(Number(pids(plugin)[0]), 'SIGKILL');
    await plugin.logs('error', `${plugin.path('.yaml')}: it was ended by SIGKILL`);
    await plugin.serves('42');
  });

  test('gets {socket}, and is confined by allow', async () => {
    const plugin = host.plugin();
    const state = `SNMP_PERSISTENT_DIR=${host.home}/persistent`;
    configure(plugin, { command: ['env', state, subagent, '{socket}', plugin.arc, 1], allow: [`${plugin.subtree}.2`] });
    await plugin.logs('info', `${plugin.path('.yaml')} is serving`);
    expect(await plugin.get()).toBe('<absent>');
  });

  test('follows its script, but not a file that it writes', async () => {
    const plugin = host.plugin();
    const script = (word) => `#!/bin/sh\necho ${word}; date >> "$1"; echo written; exec sleep 60`;
    writeFileSync(plugin.path('.sh'), script('one'), { mode: 0o755 });
    configure(plugin, { command: [`./${plugin.name}.sh`, `${plugin.name}.log`], startTimeout: 60 });
    await plugin.logs('info', 'written');
    const later = host.plugin();
    later.write();
    await later.serves();
    writeFileSync(plugin.path('.sh'), script('two'));
    await plugin.logs('info', 'two');
    expect(plugin.messages().slice(0, 3)).toEqual(['one', 'written', 'two']);
  });

  test.for([
    [['./absent'], 'cannot run "./absent": there is no such program; install it or correct "command"'],
    [['sleep', '60'], 'it registered nothing within 1 s; mend it or raise "startTimeout"'],
  ])('%j is explained', async ([command, cause]) => {
    const plugin = host.plugin();
    configure(plugin, { command, startTimeout: 1 });
    await plugin.logs('error', `${plugin.path('.yaml')}: ${cause}`);
  });
});

test.concurrent("a plugin with a user has that user's IDs, and not the master's environment", async () => {
  const { uid, gid } = userInfo();
  const user = uid === 0 ? 54321 : uid;
  const plugin = host.plugin();
  plugin.write({ value: '[process.getuid(), process.getgid(), process.env.ONLY_FOR_THE_MASTER]' }, { user });
  await plugin.serves(`${user},${uid === 0 ? user : gid},`);
});

test.concurrent('an unknown user is explained', async () => {
  const plugin = host.plugin();
  plugin.write({}, { user: 'no-such-user' });
  await plugin.logs('error', `${plugin.path('.js')}: there is no user "no-such-user"; create it or name another`);
});

test.concurrent.for(['.js', '.yaml', '/value.js', ''])(
  'a world-writable NAME%s is refused until it is mended',
  async (suffix) => {
    const plugin = host.plugin();
    host.write({
      [`${plugin.name}/value.js`]: 'export default "up";',
      [`${plugin.name}.js.tmp`]: plugin.text({ top: `import value from './${plugin.name}/value.js';`, value: 'value' }),
      [`${plugin.name}.yaml`]: '{}',
    });
    // The module appears last, so that the master never sees a plugin that it may run.
    chmodSync(plugin.path(suffix === '.js' ? '.js.tmp' : suffix), 0o757);
    renameSync(plugin.path('.js.tmp'), plugin.path('.js'));
    await plugin.logs('error', refusalOf(plugin.path(suffix)));
    expect(await plugin.get()).toBe('<absent>');
    chmodSync(plugin.path(suffix), 0o755);
    await plugin.serves();
  },
);

test.concurrent('a world-writable directory is refused until it is mended', async ({ onTestFinished }) => {
  const own = await startHost();
  onTestFinished(() => own.stop());
  const plugin = own.plugin();
  chmodSync(own.pluginDirectory, 0o1777);
  plugin.write();
  await own.waitFor(refusalOf(join(own.home, 'plugins')));
  expect(await plugin.get()).toBe('<absent>');
  chmodSync(own.pluginDirectory, 0o755);
  await plugin.serves();
});
