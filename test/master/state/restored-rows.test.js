import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodeState } from '../../../master/state/state-format.js';
import { MemoryStorage } from '../../support/memory-storage.js';
import { CIPHERS, HASHES } from '../../support/naive-usm.js';
import * as rows from '../../support/stored-rows.js';
import { createV3Rig, OPS, userWith } from '../../support/v3-rig.js';

const sectionsOf = (name) => decodeState(readFileSync(new URL(name, import.meta.url)));
const SECTIONS = { ...sectionsOf('format-1-targets.bin'), ...sectionsOf('format-1.bin') };

test.each([
  ['usmUserTable', { authProtocol: '1.3.6.1.6.3.10.1.1.99' }],
  ['usmUserTable', { authKey: null }],
  ['usmUserTable', { privKey: Buffer.alloc(3) }],
  ['usmUserTable', { securityName: 'ops' }],
  ['usmUserTable', { credentials: 1 }],
  ['vacmAccessTable', { read: undefined }],
  ['vacmAccessTable', { level: 0 }],
  ['vacmAccessTable', { status: 'destroy' }],
  ['vacmViewTreeFamilyTable', { subtree: '1.3.x' }],
  ['vacmViewTreeFamilyTable', { type: 'hidden' }],
  ['snmpCommunityTable', { name: 'text' }],
  ['snmpTargetAddrTable', { domain: '1.3.6.1.6.1.5' }],
  ['snmpTargetAddrTable', { address: Buffer.of(1) }],
  ['snmpTargetAddrTable', { mask: undefined, status: 'notReady' }],
])('a row of %s with %j is damage, though the checksum is right', async (name, fields) => {
  const row = SECTIONS[name].find(({ status }) => status === 'active');
  const storage = new MemoryStorage({ [name]: [{ ...row, ...fields }] });
  await expect(createV3Rig({ users: [] }, { storage })).rejects.toThrow(`its section "${name}" makes no sense`);
});

test.each([{ name: 'x'.repeat(256) }, { authenTraps: 'yes' }])(
  'so is a setting that no set could make (%#)',
  async (system) => {
    const storage = new MemoryStorage({ system });
    await expect(createV3Rig({ users: [] }, { storage })).rejects.toThrow('its section "system" makes no sense');
  },
);

test('rows that are barely begun, have only defaults or are clones all come back', async () => {
  const templates = CIPHERS.map((cipher, i) => userWith(`t${i}`, HASHES[i], cipher));
  const { manager, storage } = await createV3Rig({ users: [OPS, ...templates] });
  const named = [
    rows.userRow,
    rows.communityRow,
    rows.addressRow,
    rows.paramsRow,
    rows.notifyRow,
    rows.profileRow,
    rows.proxyRow,
  ].map((rowAt) => rowAt('x'));
  const others = [
    rows.memberRow(3, 'x'),
    rows.ruleRow('x', '', 0, 1),
    rows.familyRow('x', '1'),
    rows.filterRow('x', '1'),
  ];
  const changes = [
    ...[...named, ...others].map((row) => [row, { status: 'createAndWait' }]),
    ...templates.map(({ name }) => [rows.userRow(`of-${name}`), rows.cloneOf(name)]),
    [rows.userRow('of-t0'), { privProtocol: '1.3.6.1.6.3.10.1.2.1' }],
    [rows.userRow('keyless'), { status: 'createAndWait', authProtocol: '1.3.6.1.6.3.10.1.1.2' }],
  ];
  for (const [row, values] of changes) expect(await rows.change(manager, row, values)).toBe('noError');

  const statuses = changes.map(([row]) => row.cell('status'));
  const next = await createV3Rig({ users: [] }, { storage: storage.reopened() });
  expect(await next.manager.values(...statuses)).toEqual(await manager.values(...statuses));
});
