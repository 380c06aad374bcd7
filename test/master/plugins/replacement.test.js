import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeFiles } from '../../support/folder.js';
import { answersDuring, eventually, ISOLATIONS, sharedHost, spinAfter, startHost } from './plugin-host.js';

const host = sharedHost();

function relink(target, path) {
  symlinkSync(target, `${path}_tmp`);
  renameSync(`${path}_tmp`, path);
}

describe.for(ISOLATIONS)('in a %s', { concurrent: true }, (isolation) => {
  test('a plugin is added, replaced without a failed poll, and removed', async () => {
    const plugin = host.plugin();
    plugin.write({ value: 1 }, { isolation });
    await plugin.serves('1');
    const answers = await answersDuring(plugin, async () => {
      plugin.write({ value: 2, setup: 'await new Promise((resolve) => setTimeout(resolve, 100))' });
      await plugin.serves('2');
      writeFileSync(plugin.path('.js.tmp'), plugin.text({ value: 3 }));
      renameSync(plugin.path('.js.tmp'), plugin.path('.js'));
      await plugin.serves('3');
    });
    expect(answers).toEqual(['1', '2', '3']);

    for (const extension of ['.yaml', '.js']) rmSync(plugin.path(extension));
    await plugin.logs('info', `${plugin.path('.js')} was removed`);
    expect(await plugin.get()).toBe('<absent>');
  });

  test('a set that has begun finishes on the old version, which then cleans up', async () => {
    const plugin = host.plugin();
    const gate = plugin.path('.gate');
    const old = `import { existsSync } from 'node:fs';
      export default { name: 'old', timeout: 25, setup(agent) {
        agent.scalar('${plugin.subtree}.1', {
          type: 'DisplayString',
          get: () => 'old',
          async test() {
            console.log('test');
            while (!existsSync(${JSON.stringify(gate)})) await new Promise((resolve) => setTimeout(resolve, 10));
          },
          set: (value) => console.log('commit', value),
          cleanup: () => console.log('cleanup'),
        });
        return () => console.log('goodbye');
      } };`;
    host.write({ [`${plugin.name}.yaml`]: `isolation: ${isolation}`, [`${plugin.name}.js`]: old });
    await plugin.serves('old');
    const answer = plugin.set('x');
    await plugin.logs('info', 'test');
    plugin.write();
    await plugin.serves();
    writeFileSync(gate, '');

    expect(await answer).toBe('x');
    await plugin.logs('info', 'goodbye');
    const serving = `${plugin.path('.js')} is serving`;
    expect(plugin.messages()).toEqual([serving, 'test', serving, 'commit x', 'cleanup', 'goodbye']);
  });

  test('a version that fails leaves the old one, and the log has file, line and cause', async () => {
    const plugin = host.plugin();
    plugin.write({}, { isolation });
    await plugin.serves();
    for (const [text, fault] of [
      [plugin.text().slice(0, -8), ':5: Unexpected end of file'],
      [plugin.text({ top: 'missing();' }), ':1: loading failed: missing is not defined'],
      [plugin.text({ setup: 'throw new Error("no broker")' }), ':4: setup failed: no broker'],
      [
        'export default 1;',
        ': loading failed: the default export is not a subagent; write "export default defineSubagent({ name, setup })"',
      ],
    ]) {
      writeFileSync(plugin.path('.js'), text);
      await plugin.logs('error', `${plugin.path('.js')}${fault}; the previous version keeps serving`);
      expect(await plugin.get()).toBe('up');
    }
    plugin.write({ value: '"mended"' });
    await plugin.serves('mended');
  });
});

test.concurrent.for([
  ['waits in setup', { setup: 'await new Promise(() => {})' }, ':3: setup'],
  ['spins in setup', { setup: spinAfter(3) }, ':3: setup'],
  ['waits at its top level', { top: 'await new Promise(() => {});' }, ': loading'],
])('a version that %s is given up after startTimeout', async ([, parts, fault]) => {
  const plugin = host.plugin();
  plugin.write();
  await plugin.serves();
  plugin.write(parts, { startTimeout: 4 });
  await plugin.logs(
    'error',
    `${plugin.path('.js')}${fault} did not finish within 4 s; mend it or raise "startTimeout"; the previous version keeps serving`,
  );
  expect(await plugin.get()).toBe('up');
  plugin.write();
});

test.concurrent.for([
  ['removed', (file) => rmSync(file)],
  ['emptied', (file) => writeFileSync(file, '')],
])('settings that are %s hold for a second, in case they are being rewritten', async ([, lose]) => {
  const plugin = host.plugin();
  plugin.write(
    { top: 'const startedAt = Date.now();', value: 'agent.options.word ?? startedAt' },
    { options: { word: 'up' } },
  );
  await plugin.serves();
  const lostAt = Date.now();
  lose(plugin.path('.yaml'));
  await eventually(async () => expect(await plugin.get()).toMatch(/^\d+$/));
  expect(Number(await plugin.get()) - lostAt).toBeGreaterThanOrEqual(1000);
});

test.concurrent("Kubernetes's swap of ..data replaces what has changed, and only that", async () => {
  const [edited, same] = [host.plugin(), host.plugin()];
  const publish = (value) => {
    host.write({
      [`..${value}/${edited.name}.js`]: edited.text({ value }),
      [`..${value}/${same.name}.js`]: same.text(),
    });
    relink(`..${value}`, join(host.pluginDirectory, '..data'));
    rmSync(join(host.pluginDirectory, `..${value - 1}`), { recursive: true, force: true });
  };
  publish(1);
  for (const { name, path } of [edited, same]) symlinkSync(`..data/${name}.js`, path('.js'));
  await Promise.all([edited.serves('1'), same.serves()]);
  const answers = await answersDuring(edited, async () => {
    for (const value of [2, 3]) {
      publish(value);
      await edited.serves(String(value));
    }
  });
  expect(answers).toEqual(['1', '2', '3']);
  expect(same.messages()).toEqual([`${same.path('.js')} is serving`]);
});

test.concurrent("a swap of the directory's own link is followed, and so are later edits", async (context) => {
  const link = join(host.home, 'current');
  mkdirSync(join(host.home, 'release-1'));
  symlinkSync('release-1', link);
  const own = await startHost({ plugins: [link] });
  context.onTestFinished(() => own.stop());
  const plugin = own.plugin('p');
  writeFiles(link, { 'p.js': plugin.text({ value: 1 }) });
  await plugin.serves('1');
  const answers = await answersDuring(plugin, async () => {
    writeFiles(host.home, { 'release-2/p.js': plugin.text({ value: 2 }) });
    relink('release-2', link);
    await plugin.serves('2');
    writeFiles(link, { 'p.js': plugin.text({ value: 3 }) });
    await plugin.serves('3');
  });
  expect(answers).toEqual(['1', '2', '3']);
});
