import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { COUNTER_IDS } from '../../../master/message/counters.js';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { settle } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { communityMessage } from '../../support/naive-ber.js';
import { createRig } from '../../support/rig.js';
import { refuseWith } from '../../support/scripted-subagent.js';
import { BASE, integer, toWire } from '../../support/varbinds.js';

const SYS_NAME = '1.3.6.1.2.1.1.5.0';
const NAME = `${BASE}.1.0`;
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const message = (version, type, varbind = [SYS_NAME, 'Null']) =>
  communityMessage(version, 'private', { type, requestId: 1, varbinds: [toWire(varbind)] });

/** The counters that are not 0, leaving out the Get that reads them. */
async function counted(manager) {
  const values = await manager.values(...Object.values(COUNTER_IDS).map((id) => `1.3.6.1.2.1.11.${id}.0`));
  const entries = Object.keys(COUNTER_IDS).map((name, i) => [
    name,
    values[i] - ['inPkts', 'inGetRequests'].includes(name),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== 0));
}

test('a Get is answered byte for byte', async () => {
  const { manager } = await createRig({ system: { name: 'a' } });
  const [head, name] = ['02 01 01 04 06 7075626c6963', '06 08 2b06010201010500'];
  await manager
    .sendBytes(hex(`30 29 ${head} a0 1c 02 04 12345678 02 01 00 02 01 00 30 0e 30 0c ${name} 05 00`))
    .reply();
  expect(manager.lastMessage).toEqual(
    hex(`30 2a ${head} a2 1d 02 04 12345678 02 01 00 02 01 00 30 0f 30 0d ${name} 04 01 61`),
  );
});

test.each([-(2 ** 31), -1, 0, 2 ** 31 - 1, 2 ** 32 - 1])('request ID %d comes back', async (requestId) => {
  const { manager } = await createRig();
  await manager.send('Get', [], { requestId }).reply();
  expect(manager.lastMessage).toEqual(
    communityMessage(1, 'private', { type: SnmpType.Response, requestId, varbinds: [] }),
  );
});

test.each([
  ['nothing', Buffer.alloc(0), 'inASNParseErrs'],
  ['a cut message', message(1, SnmpType.Get).subarray(0, -1), 'inASNParseErrs'],
  ['bytes after the end', Buffer.concat([message(1, SnmpType.Get), hex('00')]), 'inASNParseErrs'],
  ['an unknown PDU', message(1, 0xa9), 'inASNParseErrs'],
  ['GetBulk in SNMPv1', message(0, SnmpType.GetBulk), 'inASNParseErrs'],
  ['a Counter64 in SNMPv1', message(0, SnmpType.Set, [NAME, 'Counter64', 1n]), 'inASNParseErrs'],
  ['version 2', message(2, SnmpType.Get), 'inBadVersions'],
  ['a Response', message(1, SnmpType.Response), 'inGetResponses'],
  ['a trap', message(1, SnmpType.Trap), 'inTraps'],
  [
    'an SNMPv1 trap',
    hex('30 22 020100 0406 7075626c6963 a4 15 06022b06 40047f000001 020100 020100 430100 3000'),
    'inTraps',
  ],
])('%s is counted and dropped', async (_, bytes, counter) => {
  const { manager } = await createRig();
  const { replies } = manager.sendBytes(bytes);
  await settle();
  expect(replies).toEqual([]);
  expect(await counted(manager)).toEqual({ inPkts: 1, [counter]: 1 });
});

test('no damage to a message throws, or keeps the next from being answered', async () => {
  const { manager, serve } = await createRig({ system: { name: 'a' } });
  await serve(BASE, { data: [integer(NAME)] });
  const varbinds = [
    [NAME, 'ObjectIdentifier', BASE],
    [SYS_NAME, 'OctetString', 'b'],
    ['1.3.6.1.2.1.74.1.3.2.1.4.1.9', 'Gauge32', 9],
  ];
  const sound = fc.tuple(fc.nat(1), fc.integer({ min: 0xa0, max: 0xa8 }), fc.constantFrom(...varbinds));
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  for (const [parts, changes] of fc.sample(fc.tuple(sound, damage), 5000)) {
    const bytes = message(...parts);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    manager.sendBytes(bytes);
  }
  await settle();
  expect(await manager.values(SYS_NAME, NAME, '1.3.6.1.2.1.11.1.0')).toEqual(['a', 1, 5001]);
});

test('requests, varbinds and errors are counted', async () => {
  const { manager, managerWith, serve } = await createRig();
  const subagent = await serve(BASE, { data: [integer(NAME)] });
  await manager.get(NAME, NAME);
  await manager.getNext(BASE);
  await manager.getBulk(0, 3, '1.3');
  await manager.set(integer(NAME));
  await managerWith({ version: 'v1' }).get(`${BASE}.2.0`);
  subagent.script.Get = refuseWith('genErr', 1);
  await manager.get(NAME);
  expect(await counted(manager)).toEqual({
    inPkts: 6,
    outPkts: 6,
    outGetResponses: 6,
    inGetRequests: 3,
    inGetNexts: 1,
    inSetRequests: 1,
    inTotalReqVars: 6,
    inTotalSetVars: 1,
    outNoSuchNames: 1,
    outGenErrs: 1,
  });
});

describe.each([484, 65_507])('with messages of up to %d bytes', (maxMessageSize) => {
  // The rest of a reply with one varbind under BASE.
  const OVERHEAD = 53;
  const text = (row, length) => [`${BASE}.1.${row}`, 'OctetString', 'x'.repeat(length)];
  const [fits, exceeds] = [text(1, maxMessageSize - OVERHEAD), text(2, maxMessageSize - OVERHEAD + 1)];

  test('a reply may be exactly that long, and one byte more is tooBig', async () => {
    const { manager, managerWith, serve } = await createRig({ maxMessageSize });
    const subagent = await serve(BASE, { data: [fits, exceeds] });
    expect(await manager.get(fits[0])).toEqual(answered(fits));
    expect(manager.lastMessage).toHaveLength(maxMessageSize);
    const tooBig = { ...failed('tooBig', 0), varbinds: [] };
    expect(await manager.get(exceeds[0])).toEqual(tooBig);
    expect(await manager.getNext(fits[0])).toEqual(tooBig);
    expect(await managerWith({ version: 'v1' }).get(exceeds[0])).toEqual({
      ...tooBig,
      varbinds: [[exceeds[0], 'Null']],
    });
    expect(await manager.getBulk(0, 2, BASE)).toEqual(answered(fits));
    expect(await manager.set(exceeds)).toEqual(tooBig);
    expect(subagent.types).not.toContain('TestSet');
    expect(await manager.set(fits)).toEqual(answered(fits));
  });
});

describe('SNMPv1 (RFC 3584 4.2.2 and 4.4)', () => {
  test.each(
    Object.entries({
      badValue: ['wrongValue', 'wrongEncoding', 'wrongType', 'wrongLength', 'inconsistentValue'],
      noSuchName: ['noAccess', 'notWritable', 'noCreation', 'inconsistentName', 'authorizationError'],
      genErr: ['genErr', 'resourceUnavailable', 'commitFailed', 'undoFailed', 'processingError'],
    }),
  )('is told %s for %j', async (status, causes) => {
    const { managerWith, serve } = await createRig();
    const [manager, subagent] = [managerWith({ version: 'v1' }), await serve(BASE)];
    const varbinds = [integer(NAME), integer(`${BASE}.2.0`)];
    for (const cause of causes) {
      subagent.script.TestSet = refuseWith(cause, 2);
      expect(await manager.set(...varbinds)).toEqual({ ...failed(status, 2), varbinds });
    }
  });

  test('has each authorizationError counted once, whoever raises it, and blamed on a varbind', async () => {
    const communities = [
      { name: 'private', read: 'all', write: 'all' },
      { name: 'idle', group: 'elsewhere' },
    ];
    const groups = { elsewhere: [{ context: 'other', level: 'noAuthNoPriv', read: 'all' }] };
    const { manager, managerWith, serve } = await createRig({ communities, groups });
    (await serve(BASE)).script.Get = refuseWith('authorizationError', 1);
    expect(await managerWith({ version: 'v1' }).get(SYS_NAME, NAME)).toMatchObject(failed('noSuchName', 2));
    expect(await counted(manager)).toMatchObject({ inBadCommunityUses: 1 });
    const stranger = managerWith({ version: 'v1', community: 'idle' });
    expect(await stranger.get(SYS_NAME)).toMatchObject(failed('noSuchName', 1));
    expect(await stranger.get()).toMatchObject(failed('noSuchName', 0));
    expect(await counted(manager)).toMatchObject({ inBadCommunityUses: 3 });
  });

  test('is told noSuchName for an exception or a Counter64', async () => {
    const { managerWith, serve } = await createRig();
    await serve(BASE, { data: [[NAME, 'Counter64', 1n]] });
    const manager = managerWith({ version: 'v1' });
    for (const name of [NAME, `${BASE}.2.0`, '2.5']) {
      expect(await manager.get(SYS_NAME, name)).toEqual({
        ...failed('noSuchName', 2),
        varbinds: [
          [SYS_NAME, 'Null'],
          [name, 'Null'],
        ],
      });
    }
    expect(await manager.getNext(SYS_NAME, '2.5')).toMatchObject(failed('noSuchName', 2));
  });
});

test.each([
  [1, 0, 6, 6],
  [1, 0, 7, 6],
  [1, -5, 2 ** 31 - 1, 6],
  [3, 1, 9, 5],
  [8, 0, 9, 8],
  [8, 0, 1, 8],
  [8, 9, 9, 8],
])(
  'with limits.bulkVarbinds at 6, a GetBulk of %i names, %i non-repeaters and %i repetitions gets %i varbinds and is no refusal',
  async (names, nonRepeaters, maxRepetitions, count) => {
    const { manager, engine } = await createRig({ limits: { bulkVarbinds: 6 } });
    const sent = manager.send('GetBulk', Array(names).fill('1.3'), { error: nonRepeaters, index: maxRepetitions });
    expect((await sent.reply()).varbinds).toHaveLength(count);
    expect([...engine.limits.refusals]).toEqual([]);
  },
);
