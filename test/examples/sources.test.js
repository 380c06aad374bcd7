import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadConfig } from '../../master/config/load.js';
import { examplePath, readText } from './example.js';

const files = readdirSync(examplePath(''), { recursive: true });

test('the TypeScript examples compile against the published declarations', () => {
  const tsc = examplePath('../node_modules/.bin/tsc');
  const { status, stdout } = spawnSync(tsc, ['--project', examplePath('tsconfig.json')], { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test.each(files.filter((file) => file.endsWith('agentxd.yaml')))('%s is valid, and stays on loopback', async (file) => {
  const { listen } = await loadConfig(examplePath(file));
  expect(listen).toMatchObject([{ host: '127.0.0.1', port: 1161 }]);
});

test.each(['http-counter/server.mjs', 'shared-table/workers.mjs'])(
  '%s looks for its master where that listens',
  (file) => {
    const [, address] = /AGENTX_MASTER = '(.+?)'/.exec(readText(file));
    expect(readText(`${file.split('/')[0]}/agentxd.yaml`)).toContain(`listen: ${address}\n`);
  },
);
