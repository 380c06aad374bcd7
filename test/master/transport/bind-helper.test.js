import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
// The built one, because it starts a script that lies beside it.
import { BindHelper } from '../../../dist/master/transport/bind-helper.js';
import { isGranted } from '../../../master/transport/bind-grants.js';
import { freePort } from '../../peers/process.js';
import { dial } from './listening-master.js';

const GRANTS = [
  { protocol: 'udp', host: '0.0.0.0', port: 161 },
  { protocol: 'udp', host: 'agent.example.org', port: 162 },
  { protocol: 'tcp', host: '192.0.2.1', port: 705 },
];

test.each([
  ['udp', '192.0.2.7', 161, true, true],
  ['udp', '192.0.2.7', 162, false, true],
  ['tcp', '192.0.2.1', 705, false, true],
  ['udp', '192.0.2.7', 162, true, false],
  ['udp', '192.0.2.7', 53, false, false],
  ['udp', '192.0.2.7', '161', false, false],
  ['udp', 'agent.example.org', 162, false, false],
  ['udp', undefined, 161, false, false],
  ['tcp', '192.0.2.1', 161, false, false],
  ['tcp', '192.0.2.2', 705, false, false],
  ['constructor', '192.0.2.1', 705, false, false],
])('%s on %s port %j, shared %s: granted is %s', (protocol, address, port, shared, granted) => {
  expect(isGranted(GRANTS, { protocol, address, port, shared })).toBe(granted);
});

test('the helper hands over what is granted, keeps no copy, and refuses the rest', async () => {
  const request = { address: '127.0.0.1', port: await freePort('tcp') };
  const helper = new BindHelper([{ protocol: 'tcp', host: request.address, port: request.port }]);
  onTestFinished(() => helper.close());

  const server = await helper.tcp(request);
  const [[accepted]] = await Promise.all([once(server, 'connection'), dial(request.port)]);
  accepted.destroy();
  await expect(helper.udp(request)).rejects.toThrow('the configuration does not name this address');
  await expect(helper.tcp(request)).rejects.toMatchObject({ code: 'EADDRINUSE' });
  server.close();
  (await helper.tcp(request)).close();

  helper.close();
  await expect(helper.tcp(request)).rejects.toThrow('the process that binds privileged ports has ended');
});
