import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PATIENTLY } from '../../peers/patience.js';
import { createLiveRig, EVENT, notification } from '../../support/live-rig.js';
import { MemoryStorage } from '../../support/memory-storage.js';
import { startScriptedPeer } from '../../support/scripted-peer.js';
import {
  addressRow,
  change,
  filterRow,
  notifyRow,
  paramsRow,
  profileRow,
  proxyRow,
} from '../../support/stored-rows.js';
import { targetRows } from '../../support/target-rows.js';
import { createV3Rig, ENGINE_ID, SYS_NAME } from '../../support/v3-rig.js';
import { BASE, integer } from '../../support/varbinds.js';

const create = async (manager, row, values) =>
  expect(await change(manager, row, { ...values, status: 'createAndGo' })).toBe('noError');

async function start() {
  const peer = await startScriptedPeer(({ type }) => type === 'Get' && { varbinds: [integer(SYS_NAME, 7)] });
  const rig = await createLiveRig({});
  for (const [row, values] of targetRows(peer.port)) await create(rig.manager, row, values);
  return { peer, ...rig };
}

async function expectCells(manager, cells) {
  expect((await manager.get(...cells.map(([name]) => name))).varbinds).toEqual(cells);
}

test.each(['at once', 'after a restart'])('rows made over SNMP notify, filter and proxy %s', async (when) => {
  const { peer, ...first } = await start();
  const rig = when === 'at once' ? first : await createLiveRig({}, { storage: first.storage.reopened() });
  await rig.notify(`${BASE}.5.1`);
  await rig.notify();
  await peer.until(1);
  const asker = rig.managerWith({ community: 'asks' });
  expect(await asker.values(SYS_NAME)).toEqual([7]);
  expect(peer.received).toMatchObject([
    { type: 'Trap', community: 'for-traps', varbinds: notification() },
    { type: 'Get', community: 'for-reads' },
  ]);
});

test('a proxy row admits only its own parameters and its own type', async () => {
  const { managerWith, manager } = await start();
  managerWith({ community: 'asks', version: 'v1' }).send('Get', [SYS_NAME]);
  managerWith({ community: 'for-reads' }).send('Get', [SYS_NAME]);
  managerWith({ community: 'asks' }).send('Set', [integer(SYS_NAME)]);
  expect(await manager.values('1.3.6.1.6.3.12.1.5.0')).toEqual([3]);
});

test('a proxy row forwards traps by tag', async () => {
  const { managerWith, manager, peer } = await start();
  const values = { type: 3, contextEngineId: ENGINE_ID, context: 'far', paramsIn: 'in', tag: 'events' };
  await create(manager, proxyRow('traps'), values);
  managerWith({ community: 'asks' }).send('Trap', notification());
  expect(await peer.until(1)).toMatchObject([{ type: 'Trap', community: 'for-reads', varbinds: notification() }]);
});

test('destroying a target ends its informs at once', async () => {
  const { manager, notify, peer, warnings } = await start();
  await change(manager, notifyRow('events'), { type: 2 });
  await notify(EVENT);
  expect(await peer.until(1)).toMatchObject([{ type: 'Inform' }]);
  await change(manager, addressRow('nms'), { status: 'destroy' });
  await expect.poll(() => warnings, PATIENTLY).toEqual([expect.stringMatching(/^dropped 1 notification: .* closed/)]);
});

test.each([
  [paramsRow('p'), { version: 2, model: 2, securityName: 's', level: 1 }, 'inconsistentValue at version'],
  [paramsRow('p'), { version: 1, model: 3, securityName: 's', level: 1 }, 'inconsistentValue at model'],
  [paramsRow('p'), { version: 1, model: 2, securityName: 's', level: 3 }, 'inconsistentValue at level'],
  [notifyRow('n'), { tag: 'two tags' }, 'wrongValue at tag'],
  [proxyRow('p'), { type: 1, contextEngineId: 'id', paramsIn: 'in' }, 'wrongLength at contextEngineId'],
])('a row that makes no sense is refused (%#)', async (row, values, expected) => {
  const { manager } = await createV3Rig();
  expect(await change(manager, row, { ...values, status: 'createAndGo' })).toBe(expected);
});

test("the file's entries are read-only rows that show no secret and are not stored", async () => {
  const { manager, storage } = await createV3Rig({
    notify: [{ to: '127.0.0.1', community: 'hush', inform: true, filter: { include: [BASE] } }],
    proxy: [{ context: 'ups', to: 'localhost', version: 'v1', community: 'hush' }],
  });
  const name = 'notify-0001';
  const rows = [
    [addressRow(name), { address: Buffer.of(127, 0, 0, 1, 0, 162), timeout: 200, retries: 5, tags: name }],
    [addressRow('proxy-0001'), { domain: '1.3.6.1.2.1.100.1.14', address: 'localhost:161', timeout: 100, retries: 2 }],
    [paramsRow(name), { version: 1, model: 2, securityName: name, level: 1 }],
    [notifyRow(name), { tag: name, type: 2 }],
    [profileRow(name), { profile: name }],
    [filterRow(name, BASE), { type: 1 }],
    [proxyRow('proxy-0001.read'), { type: 1, context: 'ups', target: 'proxy-0001' }],
  ];
  for (const [row, values] of rows) {
    await expectCells(manager, row.with({ ...values, storage: 'readOnly', status: 'active' }));
    expect(await change(manager, row, { status: 'destroy' })).toBe('notWritable at status');
  }
  expect(JSON.stringify(await manager.walk('1.3.6.1.6.3', 50))).not.toContain('hush');
  expect(storage.file.includes('hush')).toBe(false);
});

// Operators have files like this one, so it is never made again.
test('a state file of format 1 with targets, notifications and proxies is served', async () => {
  const storage = new MemoryStorage(readFileSync(new URL('../state/format-1-targets.bin', import.meta.url)));
  const { manager } = await createV3Rig({}, { storage });
  for (const [row, { name: _secret, ...values }] of targetRows(16_200)) {
    await expectCells(manager, row.with({ ...values, storage: 'nonVolatile', status: 'active' }));
  }
});
