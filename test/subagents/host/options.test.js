import { expect, test } from 'vitest';
import { options } from '../../../master/config/bundled/host.js';
import { readYamlText } from '../../../master/config/reader.js';

const read = (text) => readYamlText(text, 'a.yaml', options);

test('every key is read, with its shorthand', async () => {
  const text = `
    root: /
    disks: [/, { path: /var, minPercent: 10% }, { path: /srv, MinFree: 5000 }]
    allDisks: 5%
    load: [12, 7.5]
    processes: [sshd, { name: nginx, min: 2, max: 0 }]
    minSwap: 0
    skipNFS: yes
    realStorageUnits: false`;
  expect(await read(text)).toEqual({
    root: '/',
    disks: [{ path: '/' }, { path: '/var', minPercent: 10 }, { path: '/srv', minFree: 5000 }],
    allDisks: 5,
    load: [12, 7.5],
    processes: [{ name: 'sshd' }, { name: 'nginx', min: 2, max: 0 }],
    minSwap: 0,
    skipNfs: true,
    realStorageUnits: false,
  });
});

test.each([
  ['disks: [var]', 'write the full path of a mount point'],
  ['disks: [{ path: /, minFree: 1, minPercent: 1 }]', 'keep one of the two'],
  ['allDisks: 101', 'a whole percentage from 0 to 100'],
  ['allDisks: true', 'a whole percentage from 0 to 100'],
  ['load: [1, 2, 3, 4]', 'write at most three'],
  ['load: -1', 'write load averages'],
  ['processes: [{ name: a, min: 3, max: 2 }]', 'lower it to 2 or less'],
  ['root: /no/such/folder', 'does not exist'],
])('%s is refused with its line', async (text, advice) => {
  await expect(read(`\n${text}`)).rejects.toThrow(new RegExp(`a\\.yaml:2.*${advice}`));
});
