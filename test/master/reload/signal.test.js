import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startAgentxd } from '../../peers/agentxd.js';
import { createManager, NO_SUCH_OBJECT } from '../../peers/manager.js';
import { writeFiles } from '../../support/folder.js';
import { BASE } from '../../support/varbinds.js';
import { eventually, pluginText } from '../plugins/plugin-host.js';

test('SIGHUP adds, changes and removes plugins, leaves the others running, and survives a broken file', async () => {
  const steady = pluginText(1, { top: 'const once = String(Math.random());', value: 'once' });
  const agent = await startAgentxd({}, { plugins: { 'kept.js': steady } });
  onTestFinished(() => agent.stop());
  const manager = createManager({ port: agent.port, root: BASE });
  const initial = JSON.parse(readFileSync(agent.configFile, 'utf8'));
  async function hangUp(text, outcome = 'reloaded the configuration') {
    const from = agent.output().length;
    writeFileSync(agent.configFile, text);
    process.kill(agent.pid, 'SIGHUP');
    await agent.waitFor(outcome, { from });
  }
  const withPlugins = (...added) => JSON.stringify({ ...initial, plugins: [...initial.plugins, ...added] });
  const fixed = (value) => ({
    bundled: 'overrides',
    options: { values: { oid: `${BASE}.3.0`, type: 'Integer32', value } },
  });
  const values = () => manager.get('1.1.0', '2.1.0', '3.0');
  const [kept] = await values();

  writeFiles(agent.home, { 'more/added.js': pluginText(2) });
  await hangUp(withPlugins(join(agent.home, 'more'), fixed(1)));
  expect(await values()).toEqual([kept, 'STRING: "up"', 'INTEGER: 1']);

  await hangUp('listen: [unclosed', 'the previous one stays');
  expect(agent.output()).toContain('agentxd.yaml:1: ');
  expect(await values()).toEqual([kept, 'STRING: "up"', 'INTEGER: 1']);

  await hangUp(withPlugins(fixed(2)));
  await eventually(async () => expect(await values()).toEqual([kept, NO_SUCH_OBJECT, 'INTEGER: 2']));
  await hangUp(withPlugins());
  expect(await values()).toEqual([kept, NO_SUCH_OBJECT, NO_SUCH_OBJECT]);
});
