import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as entry from '../../../master/index.js';
import { freePort } from '../../peers/process.js';
import { project, runNode, typeCheck } from '../../sdk/support/compiler.js';

test('the entry exports just this', () => {
  expect(Object.keys(entry).sort()).toEqual(['ManagerError', 'SnmpError', 'createManager', 'createMaster', 'listen']);
});

test('right uses compile, and wrong uses do not', () => {
  const files = { 'types.ts': readFileSync(new URL('types.ts', import.meta.url)) };
  expect(typeCheck(files, { noUncheckedIndexedAccess: true })).toEqual({ status: 0, output: '' });
});

test.each(['udp', 'tcp'])(
  'it loads no dependency, and a manager left open over %s lets the process end',
  async (transport) => {
    const folder = project({
      'hooks.js': `export function resolve(name, context, next) {
      if (!/^(node:|file:|\\.|agentxd$)/.test(name)) throw new Error(name);
      return next(name, context);
    }`,
      'main.js': `(await import('node:module')).register('./hooks.js', import.meta.url);
      const { createManager, listen } = await import('agentxd');
      const address = '${transport}:127.0.0.1:${await freePort(transport)}';
      const receiver = await listen({ address, communities: ['public'] });
      await createManager({ address, community: 'public' }).inform('1.3.1');
      for await (const { oid } of receiver) { console.log(oid); break; }`,
    });
    expect(runNode(folder, '--disable-warning=DEP0205', 'main.js')).toEqual({ status: 0, output: '1.3.1\n' });
  },
);
