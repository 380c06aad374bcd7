import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createNetwork } from '../master/transport/namespaces.js';
import { startKeepalived } from '../peers/keepalived.js';
import { createManager, nameIn, valueIn } from '../peers/manager.js';
import { PATIENTLY } from '../peers/patience.js';

const KEEPALIVED_MIB = '1.3.6.1.4.1.9586.100.5';
const INSTANCE_ENTRY = '2.3.1';
const [NAME, STATE, BASE_PRIORITY] = [2, 4, 7].map((column) => `${INSTANCE_ENTRY}.${column}`);
const IDS = [1, 2, 3, 4];

const instance = (id) => `
vrrp_instance router${id} {
  interface eth0
  virtual_router_id ${id}
  priority 100
  advert_int 0.05
  virtual_ipaddress {
    192.0.2.${100 + id}/24
  }
}`;
const CONF = `global_defs {
  vrrp_version 3
  enable_snmp_vrrp
}
${IDS.map(instance).join('')}
`;

test('keepalived is walked alike in bulk and plain by concurrent managers, is set, and leaves', async () => {
  const { agent, manager, startMaster } = await createNetwork();
  const agentx = join(agent.home, 'agentx');
  const master = await startMaster({
    listen: 'udp:192.0.2.1:161',
    agentx: `unix:${agentx}`,
    communities: [{ name: 'public', read: 'all', write: 'all' }],
  });
  const keepalived = await startKeepalived({ host: agent, agentx, conf: CONF });
  onTestFinished(() => keepalived.stop());
  const options = { host: 'udp:192.0.2.1', port: 161, root: KEEPALIVED_MIB, wrapper: manager.enter };
  const snmp = createManager(options);
  const isMaster = 'INTEGER: 2';
  await expect.poll(async () => (await snmp.walk(STATE)).map(valueIn), PATIENTLY).toEqual(IDS.map(() => isMaster));

  const [plain, ...others] = await Promise.all([
    snmp.walk(),
    createManager({ ...options, version: '1' }).walk(),
    ...[1, 7, 100, 500].map((size) => snmp.bulkWalk('', size)),
  ]);
  expect(others).toEqual(others.map(() => plain));
  // More than one of Net-SNMP's bulk answers holds.
  expect(plain.length).toBeGreaterThan(100);
  expect(plain.filter((line) => nameIn(line).startsWith(`${NAME}.`))).toEqual(
    IDS.map((id) => `${NAME}.${id} = STRING: "router${id}"`),
  );

  const priorities = IDS.map((id) => `${BASE_PRIORITY}.${id}`);
  const sets = priorities.map((name, at) => snmp.set([name, 'i', 150 + at]));
  expect(await Promise.all(sets)).toEqual(IDS.map(() => 'noError'));
  expect(await snmp.get(...priorities)).toEqual(IDS.map((_, at) => `INTEGER: ${150 + at}`));

  expect(master.warnings()).toEqual([]);
  await keepalived.stop();
  await expect.poll(() => snmp.walk(), PATIENTLY).toEqual([]);
});
