import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { PACKAGE, project, runNode } from './support/compiler.js';

const HOOKS = `import { writeSync } from 'node:fs';
export function load(url, context, next) {
  writeSync(1, url + '\\n');
  return next(url, context);
}`;

test.each([
  ['agentxd/sdk', 'SnmpError,connect,defineSubagent'],
  ['agentxd/sdk/testing', 'testSubagent'],
])('%s loads only the SDK and Node, and exports %s', (entry, names) => {
  const main = `import { register } from 'node:module';
    register('./hooks.js', import.meta.url);
    console.log(Object.keys(await import('${entry}')).join());`;
  const { output } = runNode(project({ 'hooks.js': HOOKS, 'main.js': main }), '--no-warnings', 'main.js');
  const own = `${pathToFileURL(realpathSync(PACKAGE))}/dist/sdk/`;
  const lines = output.trim().split('\n');
  expect(lines).toContain(`${own}session/session.js`);
  expect(lines.filter((line) => !line.startsWith(own) && !line.startsWith('node:'))).toEqual([names]);
});

test('a closed session leaves nothing that keeps the process alive', () => {
  const main = `import { connect } from 'agentxd/sdk';
    import { testSubagent } from 'agentxd/sdk/testing';
    const hang = () => new Promise(() => {});
    const table = { index: [{ name: 'id', type: 'Integer32' }], columns: { n: { id: 2, type: 'Integer32' } } };
    const subagent = { name: 'stuck', timeout: 255, setup(agent) {
      agent.scalar('1.3.1', { type: 'Integer32', get: hang });
      agent.scalar('1.3.2', { type: 'Integer32', get: () => 1, test: hang, set() {} });
      agent.table('1.3.3', { ...table, rows: hang });
      agent.table('1.3.4', { ...table, rows: () => [], refresh: 1 });
    } };
    const log = { debug() {}, info() {}, warn() {}, error() {} };
    const session = await connect(subagent, { master: 'unix:./absent', log });
    const agent = await testSubagent(subagent);
    const requests = Promise.allSettled([agent.get('1.3.1.0'), agent.set({ '1.3.2.0': 2 }), agent.walk('1.3.3')]);
    await new Promise(setImmediate);
    await Promise.all([session.close(), agent.close(), requests]);
    console.log('closed');`;
  expect(runNode(project({ 'main.js': main }), 'main.js')).toEqual({ status: 0, output: 'closed\n' });
});

test('a cursor of a million rows is walked in a 32 MB heap', () => {
  const main = `import { Objects } from '${pathToFileURL(PACKAGE)}/dist/sdk/objects/objects.js';
    const objects = new Objects({ log: console, defaults: {}, masterStartedAt: () => 0, register: () => () => {} });
    objects.table('1.3.1', {
      index: [{ name: 'id', type: 'Integer32', range: [1, 1e6] }],
      columns: { none: { id: 1, type: 'Integer32' }, n: { id: 2, type: 'Integer32' } },
      async cursor({ id = 1 }, limit) {
        return Array.from({ length: Math.min(limit, 1e6 + 1 - id) }, (_, i) => ({ id: id + i, n: 1 }));
      },
    });
    const bulk = async (start) => {
      const ranges = [{ start, include: false, end: [] }];
      const pdu = { type: 7, context: '', ranges, nonRepeaters: 0, maxRepetitions: 200 };
      return (await objects.responder.respond(pdu, 1)).varbinds.filter(({ value }) => value === 1);
    };
    let count = 0;
    for (let found = await bulk([1, 3]); found.length > 0; found = await bulk(found.at(-1).name)) count += found.length;
    console.log(count);`;
  const run = runNode(project({ 'main.js': main }), '--max-old-space-size=32', 'main.js');
  expect(run).toEqual({ status: 0, output: '1000000\n' });
});
