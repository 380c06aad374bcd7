import { expect, test } from 'vitest';
import { createManager } from '../../../master/index.js';
import { embeddedMaster } from '../../support/embedded.js';
import { BASE } from '../../support/varbinds.js';

test('the debug log follows a request there and back, without its community or its values', async (context) => {
  const communities = { name: 's3cret', read: 'all', write: 'all' };
  const { master, port, lines } = await embeddedMaster(context, { log: { level: 'debug' }, communities });
  const setup = (agent) => void agent.scalar(`${BASE}.1`, { type: 'DisplayString', get: () => 's3cret', set() {} });
  await master.attach({ name: 'safe', setup });
  const manager = createManager({ address: `127.0.0.1:${port}`, community: 's3cret', timeout: 9 });
  const from = lines.length;
  await manager.get([`${BASE}.1.0`]);
  expect(lines.slice(from).map((line) => line.replace(/\d+\.\d\d ms|:\d+, request-id -?\d+|\d+ bytes/g, '_'))).toEqual([
    `received v2c Get from udp:127.0.0.1_, _: ${BASE}.1.0`,
    `asking "safe (agentxd SDK)" (session 1): Get ${BASE}.1.0 (transaction 1)`,
    `"safe (agentxd SDK)" (session 1) answered Get in _: noError ${BASE}.1.0 (OctetString)`,
    `responded after _ with _: noError ${BASE}.1.0 (OctetString)`,
  ]);
  await manager.set([{ oid: `${BASE}.1.0`, type: 'OctetString', value: 's3cret' }]);
  expect(lines.join('\n')).toMatch(/TestSet.*CommitSet.*CleanupSet/s);
  expect(lines.join('\n')).not.toContain('s3cret');
});
