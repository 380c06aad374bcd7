import { expect, test } from 'vitest';
import { runAgentxd } from '../../peers/agentxd.js';
import { ACME, moduleText, node, object } from '../../sdk/mib/written-modules.js';
import { folderWith } from '../../support/folder.js';

const FILES = {
  'user.mib': moduleText(object('a', 'root 1'), { imports: 'root FROM ACME-ROOT-MIB' }),
  'typeless.mib': moduleText(object('a', 'acme 1', { syntax: 'Lost' })),
  'notes.txt': 'No module.',
  'mibs/root.txt': moduleText(node('root', 'acme 7'), { name: 'ACME-ROOT-MIB' }),
};
const TOP = `acme ${ACME} node\n`;

test.concurrent.for([
  ['user.mib --path mibs', 0, `${TOP}a ${ACME}.7.1 scalar\n`, ''],
  [
    'user.mib',
    1,
    TOP,
    'user.mib:1:102: error: module "ACME-ROOT-MIB" is not on the search path; so "a" has no OID; add its folder with --path\n',
  ],
  [
    'typeless.mib',
    0,
    `${TOP}a ${ACME}.1 scalar\n`,
    'typeless.mib:2:22: error: "Lost" is neither defined nor imported\n',
  ],
  ['notes.txt', 1, '', 'notes.txt:1:1: error: this is no MIB: it has no "NAME DEFINITIONS ::= BEGIN"\n'],
  ['lost.mib', 1, '', 'lost.mib: there is no such file\n'],
  ['user.mib --path notes.txt', 1, '', 'notes.txt is not a folder; give --path a folder of MIB files\n'],
])('mib list %s exits with %i', async ([words, status, stdout, stderr], context) => {
  const cwd = folderWith(context, FILES);
  expect(await runAgentxd(['mib', 'list', ...words.split(' ')], { cwd })).toEqual({ status, stdout, stderr });
});
