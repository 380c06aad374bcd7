import { expect, onTestFinished, test } from 'vitest';
import { testSubagent } from '../../dist/sdk/testing/index.js';
import greenhouse from '../../examples/from-mib/plugins/greenhouse.js';
import { runAgentxd } from '../peers/agentxd.js';
import { PATIENTLY } from '../peers/patience.js';
import { examplePath, readText, startExample } from './example.js';

test('the generated module is up to date', async () => {
  expect(await runAgentxd(['mib', 'types', examplePath('from-mib/EXAMPLE-GREENHOUSE-MIB.txt')])).toEqual({
    status: 0,
    stdout: readText('from-mib/plugins/_greenhouse-mib.ts'),
    stderr: '',
  });
});

test('a manager opens the vent, and plants a bed that gets the default of the MIB', async () => {
  const { snmp } = await startExample('from-mib');
  expect(await snmp.set(['8.1.2.0', 'i', 2], ['8.1.3.1.2.2', 's', 'basil'], ['8.1.3.1.4.2', 'i', 4])).toBe('noError');
  expect(await snmp.get('8.1.1.0', '8.1.3.1.3.2')).toEqual(['INTEGER: 21', 'Gauge32: 10']);
});

test('a bed that is cleared is announced, unless the set is undone', async () => {
  const agent = await testSubagent(greenhouse);
  onTestFinished(() => agent.close());
  const clear = { '1.3.6.1.4.1.32473.8.1.3.1.4.1': 'destroy' };
  await agent.set(clear, { rollBack: true });
  await agent.set(clear);
  await expect
    .poll(() => agent.notifications, PATIENTLY)
    .toMatchObject([{ oid: '1.3.6.1.4.1.32473.8.0.1', varbinds: [{ oid: '1.3.6.1.4.1.32473.8.1.3.1.2.1' }] }]);
});
