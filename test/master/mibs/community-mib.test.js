import { expect, test } from 'vitest';
import { addressExtension, addressRow, change, communityRow, UDP_DOMAIN } from '../../support/stored-rows.js';
import { createV3Rig, OPS, SYS_NAME } from '../../support/v3-rig.js';

// The rig's second community is `public`, which reads everything.
const READER = { status: 'createAndGo', name: 'hush-1', securityName: 'community-0002' };
const LAB = { domain: UDP_DOMAIN, address: Buffer.of(10, 1, 0, 0, 0, 0), params: 'none', tags: 'office lab' };

const isAnswered = (rig, options) =>
  rig.managerWith({ community: 'hush-1', ...options }).send('Get', []).replies.length > 0;

test('no walk, by anyone, shows the name of a community or a key', async () => {
  const communities = [
    { name: 'hush-config', from: '127.0.0.0/8', read: 'all', write: 'all' },
    { name: 'public', read: 'all' },
  ];
  const auth = { protocol: 'md5', key: Buffer.from('hush-hush-hush-0').toString('hex') };
  const users = [OPS, { name: 'keyed', auth, priv: { ...auth, protocol: 'des' } }];
  const { managerWith, login, warnings } = await createV3Rig({ communities, users });
  const owner = managerWith({ community: 'hush-config' });
  await change(owner, communityRow('made'), READER);
  await change(owner, communityRow('begun'), { status: 'createAndWait', name: 'hush-2' });

  for (const manager of [managerWith({ community: 'public' }), owner, login(OPS)]) {
    const names = await manager.walk(`${communityRow.entry}.2`);
    expect(names.map(([, , value]) => value)).toEqual(['', '', '', '']);
    expect(await manager.values(communityRow('begun').cell('name'))).toEqual(['']);
    const everything = JSON.stringify(await manager.walk('1.3', 50));
    expect(everything).not.toContain('hush');
    expect(everything).not.toContain([...Buffer.from('hush')].join('.'));
  }
  expect(warnings).toEqual([]);
});

test('a community that is made over SNMP works at once, follows its name, and ends with its row', async () => {
  const rig = await createV3Rig();
  const row = communityRow('made');
  await change(rig.manager, row, READER);
  const made = rig.managerWith({ community: 'hush-1', version: 'v1' });
  expect((await made.get(SYS_NAME)).status).toBe('noError');
  expect((await made.set([SYS_NAME, 'OctetString', 'x'])).status).toBe('noSuchName');
  await change(rig.manager, row, { name: 'hush-\xff' });
  const renamed = { community: Buffer.from('hush-\xff', 'latin1') };
  expect([isAnswered(rig), isAnswered(rig, renamed)]).toEqual([false, true]);
  await change(rig.manager, row, { status: 'destroy' });
  expect(isAnswered(rig, renamed)).toBe(false);
});

test('of two rows with one name the first by index wins', async () => {
  const { manager, managerWith } = await createV3Rig();
  await change(manager, communityRow('b'), { ...READER, securityName: 'nobody' });
  await change(manager, communityRow('ab'), READER);
  expect((await managerWith({ community: 'hush-1' }).get(SYS_NAME)).status).toBe('noError');
});

test('a transport tag admits just the active addresses that have it', async () => {
  const rig = await createV3Rig();
  const { manager } = rig;
  const sources = [
    { address: '10.1.0.0', port: 0 },
    { address: '10.1.2.3' },
    { address: '10.2.0.0' },
    { address: '10.1.2.3', transport: 'tcp' },
    { address: 'a01::' },
  ];
  const admitted = () => sources.flatMap((source, i) => (isAnswered(rig, source) ? [i] : []));
  for (const [row, values, expected] of [
    [communityRow('made'), { ...READER, tag: 'lab' }, []],
    [addressRow('net'), { status: 'createAndWait', ...LAB }, []],
    [addressRow('net'), { status: 'active' }, [0]],
    [addressExtension('net'), { mask: Buffer.of(255, 255, 0, 0, 0, 0) }, [0, 1]],
    [addressRow('net'), { tags: 'office laboratory' }, []],
  ]) {
    expect([await change(manager, row, values), admitted()], JSON.stringify(values)).toEqual(['noError', expected]);
  }
});

test("an address's largest message limits the replies to it", async () => {
  const { manager, managerWith } = await createV3Rig();
  await change(manager, communityRow('made'), { ...READER, tag: 'lab' });
  await change(manager, addressRow('net'), { status: 'createAndGo', ...LAB });
  const made = managerWith({ community: 'hush-1', address: '10.1.0.0', port: 0 });
  for (const limit of [484, 900]) {
    await change(manager, addressExtension('net'), { maxMessageSize: limit });
    await made.getBulk(0, 200, '1.3.6.1.2.1.11');
    expect(made.lastMessage.length).toBeLessThanOrEqual(limit);
    expect(made.lastMessage.length).toBeGreaterThan(limit - 40);
  }
});

test.each([
  [communityRow('x'), { ...READER, name: '' }, 'wrongLength at name'],
  [communityRow('x'), { ...READER, tag: 'two tags' }, 'wrongValue at tag'],
  [communityRow('x'), { status: 'createAndGo', securityName: 'ops' }, 'inconsistentValue at status'],
  [addressRow('x'), { status: 'createAndGo', ...LAB, domain: '1.3.6.1.6.1.5' }, 'wrongValue at domain'],
  [addressRow('x'), { status: 'createAndGo', ...LAB, address: 'short' }, 'inconsistentValue at address'],
  [addressRow('x'), { status: 'createAndGo', ...LAB, tags: 'lab ' }, 'wrongValue at tags'],
  [addressRow('net'), { address: LAB.address }, 'inconsistentValue at address'],
  [addressExtension('net'), { mask: 'short' }, 'inconsistentValue at mask'],
  [addressExtension('net'), { maxMessageSize: 483 }, 'wrongValue at maxMessageSize'],
])('a row that makes no sense is refused (%#)', async (row, values, expected) => {
  const { manager } = await createV3Rig();
  await change(manager, addressRow('net'), { status: 'createAndGo', ...LAB });
  expect(await change(manager, row, values)).toBe(expected);
});
