import { expect, test } from 'vitest';
import { options } from '../../../master/config/bundled/ip.js';
import { readYamlText } from '../../../master/config/reader.js';

const read = (text) => readYamlText(text, 'a.yaml', options);

test('every key is read', async () => {
  expect(await read('root: /host\nIProute2: off')).toEqual({ root: '/host', iproute2: false });
});

test('a mistake is reported with its line', async () => {
  await expect(read('root: /\niproute: false')).rejects.toThrow(/a\.yaml:2: .*did you mean "iproute2"/);
});
