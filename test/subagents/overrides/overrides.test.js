import { expect, onTestFinished, test } from 'vitest';
import { options } from '../../../master/config/bundled/overrides.js';
import { parseOverride } from '../../../master/config/bundled/snmpd-scripts.js';
import { readYamlText } from '../../../master/config/reader.js';
import { testSubagent } from '../../../sdk/testing/index.js';
import overrides from '../../../subagents/overrides/index.js';

const read = (values) => readYamlText(JSON.stringify({ values }, null, 1), 'a.yaml', options);

async function serve(...lines) {
  const agent = await testSubagent(overrides, { options: await read(lines.map(parseOverride)) });
  onTestFinished(() => agent.close());
  return agent;
}

test('it serves the types that snmpd names and then refuses', async () => {
  const agent = await serve('1.3.1.0 counter64 -1', '1.3.2.0 IPADDRESS 192.0.2.1', '1.3.3.0 null');
  expect(await agent.walk()).toEqual({ '1.3.1.0': 2n ** 64n - 1n, '1.3.2.0': '192.0.2.1' });
  expect((await agent.checkConformance()).instances).toBe(2);
});

test('a set that fails elsewhere is undone', async () => {
  const agent = await serve('-rw 1.3.1 integer 1');
  await agent.set({ '1.3.1': 2 });
  await agent.set({ '1.3.1': 3 }, { rollBack: true });
  expect(await agent.get('1.3.1')).toBe(2);
});

test.each([
  [[{ type: 'Integer32', value: 2 ** 31 }], 'a.yaml:6: "value" cannot be "2147483648"'],
  [[{ type: 'IpAddress', value: '::1' }], 'write an IPv4 address'],
  [[{ type: 'Gauge32' }], '"value" is missing'],
  [[{ type: 'Gauge32', hex: '00' }], 'keep only "value"'],
  [[{ type: 'OctetString', hex: '0g' }], 'pairs of hexadecimal digits'],
  [[{ type: 'Null' }, { type: 'Null', oid: '1.3.1.0' }], 'a.yaml:7: 1.3.1.0 clashes with the override on line 3'],
])('%j is refused', async (values, fault) => {
  await expect(read(values.map((entry) => ({ oid: '1.3.1', ...entry })))).rejects.toThrow(fault);
});

test.each([
  ['1.3.1 gauge 1', '"gauge" is no type'],
  ['1.3.1 integer', 'is missing'],
  ['1.3.1 integer up', '"up" is no number'],
])('the line %j is refused', (line, fault) => {
  expect(() => parseOverride(line)).toThrow(fault);
});
