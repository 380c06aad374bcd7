import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MemoryStorage } from '../../support/memory-storage.js';
import {
  addressExtension,
  addressRow,
  communityRow,
  familyRow,
  memberRow,
  ruleRow,
  UDP_DOMAIN,
  userRow,
} from '../../support/stored-rows.js';
import { createV3Rig, ENGINE_ID, OPS } from '../../support/v3-rig.js';

// Operators have files like this one, so it is never made again. A later format gets a file of its own.
const FILE = readFileSync(new URL('format-1.bin', import.meta.url));
const SYSTEM = [4, 5, 6].map((id) => `1.3.6.1.2.1.1.${id}.0`);
const open = () => createV3Rig({ engineId: undefined, users: [] }, { storage: new MemoryStorage(FILE) });

test('the file is laid out as documented', () => {
  expect(FILE.toString('latin1', 0, 12)).toBe('agentxd\n\0\0\0\x01');
  expect(FILE.subarray(12, 44)).toEqual(
    createHash('sha256').update(FILE.subarray(8, 12)).update(FILE.subarray(44)).digest(),
  );
});

test('every value of it is served', async () => {
  const { manager, warnings } = await open();
  const id = ENGINE_ID.toString('latin1');
  const scalars = ['1.3.6.1.6.3.10.2.1.1.0', '1.3.6.1.6.3.10.2.1.2.0', '1.3.6.1.2.1.11.30.0', ...SYSTEM];
  expect(await manager.values(...scalars)).toEqual([id, 2, 1, 'ops@example.org', 'rack4', 'Rack 4']);

  const kept = { storage: 'nonVolatile', status: 'active' };
  const protocols = { authProtocol: '1.3.6.1.6.3.10.1.1.5', privProtocol: '1.3.6.1.6.3.10.1.2.4' };
  const address = { domain: UDP_DOMAIN, address: Buffer.of(10, 1, 0, 0, 0, 0), timeout: 200, retries: 1 };
  const cells = [
    ...userRow('ann').with({ securityName: 'ann', ...protocols, public: 'shown', ...kept }),
    ...memberRow(3, 'ann').with({ group: 'staff', ...kept }),
    ...memberRow(3, 'begun').with({ status: 'notReady' }),
    ...ruleRow('staff', '', 0, 1).with({ match: 2, read: 'system', write: 'writes', notify: 'traps', ...kept }),
    ...familyRow('system', '1.3.6.1.2.1.0.6').with({ mask: '\xfd', type: 2, ...kept }),
    ...communityRow('made').with({ securityName: 'reader', contextEngineId: id, context: '', tag: 'lab', ...kept }),
    ...addressRow('net').with({ ...address, tags: 'lab', params: 'none', ...kept }),
    ...addressExtension('net').with({ mask: Buffer.of(255, 255, 0, 0, 0, 0), maxMessageSize: 1400 }),
  ];
  expect((await manager.get(...cells.map(([name]) => name))).varbinds).toEqual(cells);
  expect(warnings).toEqual([]);
});

test('its user and its community work, within their view', async () => {
  const { login, managerWith } = await open();
  for (const manager of [login({ ...OPS, name: 'ann' }), managerWith({ community: 'stored', address: '10.1.2.3' })]) {
    expect(await manager.values(...SYSTEM)).toEqual(['ops@example.org', 'rack4', 'NoSuchObject']);
  }
});
