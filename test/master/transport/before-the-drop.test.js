import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { dropPrivileges } from '../../../master/privileges.js';
import { createManager } from '../../peers/manager.js';
import { freePort } from '../../peers/process.js';
import { dial, listeningMaster } from './listening-master.js';

vi.mock('../../../master/privileges.js', () => ({
  runAsAccount: async () => ({ uid: 54_321, gid: 54_321 }),
  dropPrivileges: vi.fn(),
}));

test('nothing that arrives between binding and the drop is parsed', async () => {
  const asRoot = vi.spyOn(process, 'geteuid').mockReturnValue(0);
  onTestFinished(() => asRoot.mockRestore());
  const [udp, tcp, agentx] = [await freePort('udp'), await freePort('tcp'), await freePort('tcp')];
  dropPrivileges.mockImplementation(async () => {
    const client = createSocket('udp4');
    client.send('early', udp, '127.0.0.1', () => client.close());
    await once(client, 'close');
    for (const port of [tcp, agentx]) await (await dial(port)).received;
  });

  const listen = [`udp:127.0.0.1:${udp}`, `tcp:127.0.0.1:${tcp}`];
  await listeningMaster({ listen, agentx: `tcp:127.0.0.1:${agentx}`, runAs: '54321' });
  expect(dropPrivileges).toHaveBeenCalledOnce();
  // snmpInPkts counts only the request that asks for it.
  expect(await createManager({ port: udp }).get('1.3.6.1.2.1.11.1.0')).toEqual(['Counter32: 1']);
});
