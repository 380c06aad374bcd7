import { describe, expect, test } from 'vitest';
import { elapse, settle, timed } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { answerWith, refuseWith, SILENCE } from '../../support/scripted-subagent.js';
import { BASE, column, integer, oid } from '../../support/varbinds.js';

const [A, B, C] = [1, 2, 3].map((n) => `${BASE}.${n}`);
const UP_TIME = '1.3.6.1.2.1.1.3.0';
const asked = ({ received }) => received.reduce((sum, pdu) => sum + pdu.ranges.length * (pdu.maxRepetitions || 1), 0);

describe('a wrong answer', () => {
  test.each([
    ['Get', 'another name', [integer(`${A}.2`)]],
    ['Get', 'nothing', []],
    ['Get', 'too much', column(A, 2)],
    ['Get', 'a short IpAddress', [[`${A}.1`, 'IpAddress', 'abc']]],
    ['Get', 'an OID that BER cannot carry', [[`${A}.1`, 'ObjectIdentifier', '3.1']]],
    ['GetNext', 'the same name', [integer(`${A}.1`)]],
    ['GetNext', 'an earlier name', [integer('1.3')]],
    ['GetNext', 'nothing', []],
    ['GetBulk', 'names out of order', [integer(`${A}.3`), integer(`${A}.2`)]],
    ['GetBulk', 'too much', column(A, 4).slice(1)],
  ])('to %s with %s costs one genErr and one log line, and not the session', async (type, _, varbinds) => {
    const { manager, serve, warnings } = await createRig();
    const subagent = await serve(A, { data: column(A, 3) });
    const send = () => manager.send(type, [UP_TIME, `${A}.1`], { index: 2 }).reply();
    subagent.script[type] = answerWith(...varbinds);
    expect(await send()).toEqual({
      ...failed('genErr', 2),
      varbinds: [
        [UP_TIME, 'Null'],
        [`${A}.1`, 'Null'],
      ],
    });
    expect(warnings).toEqual([expect.stringContaining('(session 1) gave a wrong answer')]);
    subagent.script = {};
    expect((await send()).status).toBe('noError');
  });
});

test.each([
  ['a name that does not advance', integer(`${B}.1`)],
  ['an OID that BER cannot carry', [`${B}.2`, 'ObjectIdentifier', '3.1']],
])('%s ends a GetBulk after its complete repetitions, so that a walk keeps the table before it', async (_, wrong) => {
  const { manager, serve, warnings } = await createRig();
  await serve(A, { data: column(A, 3) });
  (await serve(B)).script.GetBulk = answerWith(integer(`${B}.1`), wrong);
  expect(await manager.getBulk(0, 9, A)).toEqual(answered(...column(A, 3), integer(`${B}.1`)));
  expect(warnings).toEqual([expect.stringContaining('(session 2) gave a wrong answer')]);
  expect(await manager.getBulk(0, 9, B)).toMatchObject({ status: 'genErr', index: 1 });
});

describe('an error', () => {
  test.each([
    ['Get', 'genErr', 2, 'genErr', 3],
    ['Get', 'parseError', 0, 'genErr', 2],
    ['Get', 'noAccess', 9, 'noAccess', 2],
    ['GetNext', 'processingError', 2, 'genErr', 3],
    ['GetNext', 'genErr', 0, 'genErr', 2],
    ['GetBulk', 'genErr', 2, 'genErr', 3],
    ['GetBulk', 'genErr', 4, 'genErr', 3],
    ['GetBulk', 'genErr', 0, 'genErr', 2],
  ])('in %s, %s at %d, reaches the manager as %s at %d', async (type, error, index, ...expected) => {
    const { manager, serve } = await createRig();
    (await serve(A)).script[type] = refuseWith(error, index);
    expect(await manager.send(type, [UP_TIME, `${A}.1`, `${A}.2`], { index: 5 }).reply()).toMatchObject(
      failed(...expected),
    );
  });

  test.each([
    ['nothing', answerWith()],
    ['tooBig', refuseWith('tooBig')],
  ])('of %s to GetBulk is got round with GetNext', async (_, answer) => {
    const { manager, serve } = await createRig();
    const subagent = await serve(A, { data: column(A, 3) });
    subagent.script.GetBulk = answer;
    expect(await manager.getBulk(0, 2, A)).toEqual(answered(...column(A, 2)));
    expect(subagent.types).toEqual(['GetBulk', 'GetNext', 'GetNext']);
  });

  test('in the Get that backs up "include" is passed over', async () => {
    const { manager, serve } = await createRig();
    const subagent = await serve(BASE, { library: 'npm net-snmp', data: column(B, 1) });
    await serve(A);
    subagent.script.Get = refuseWith('genErr', 1);
    expect(await manager.getNext(A)).toEqual(answered(integer(`${B}.1`)));
    expect(subagent.types).toEqual(['Get', 'GetNext']);
  });
});

test.each([
  ['noSuchObject', [A, 'NoSuchObject']],
  ['noSuchInstance', [A, 'NoSuchInstance']],
  ['an endOfMibView of another name', ['0.0', 'EndOfMibView']],
  ['a name past the range', integer(`${C}.1`)],
])('%s in answer to a GetNext ends the region', async (_, varbind) => {
  const { manager, serve, warnings } = await createRig();
  (await serve(A)).script.GetNext = answerWith(varbind);
  await serve(B, { data: column(B, 1) });
  expect([await manager.getNext(A), warnings]).toEqual([answered(...column(B, 1)), []]);
});

test.each([
  [[`${A}.1`, 'EndOfMibView'], 'NoSuchInstance'],
  [['0.0', 'NoSuchObject'], 'NoSuchObject'],
])('%j in answer to a Get is %s for the name that was asked for', async (varbind, type) => {
  const { manager, serve, warnings } = await createRig();
  (await serve(A)).script.Get = answerWith(varbind);
  expect([await manager.get(`${A}.1`), warnings]).toEqual([answered([`${A}.1`, type]), []]);
});

describe('the work of a request', () => {
  test('is one exchange for a GetBulk within a region', async () => {
    const { manager, serve } = await createRig();
    const subagent = await serve(A, { data: column(A, 60) });
    expect(await manager.getBulk(0, 50, '1.3.6.1.4')).toEqual(answered(...column(A, 50)));
    expect(subagent.received).toMatchObject([
      { type: 'GetBulk', maxRepetitions: 50, ranges: [{ start: oid(A), include: true, end: oid(B) }] },
    ]);
  });

  test('is bounded by what fits, not by max-repetitions', async () => {
    const { manager, serve } = await createRig({ maxMessageSize: 484 });
    const subagent = await serve(A, { data: column(A, 1000) });
    expect(await manager.getBulk(0, 2 ** 31 - 1, A)).toEqual(answered(...column(A, 26)));
    expect(asked(subagent)).toBe(29);
  });

  test('may be thousands of names, under one transaction ID that the next request does not share', async () => {
    const { manager, serve } = await createRig();
    const data = column(A, 2000);
    const subagent = await serve(A, { data });
    const names = data.map(([name]) => name);
    expect(await manager.get(...names)).toEqual(answered(...data));
    expect(await manager.getNext(...names.slice(0, -1))).toEqual(answered(...data.slice(1)));
    expect(new Set(subagent.received.map(({ type, transactionId }) => `${type} ${transactionId}`))).toEqual(
      new Set(['Get 1', 'GetNext 2']),
    );
  });

  test('leaves out a subtree that the view hides', async () => {
    const { manager, serve } = await createRig({
      views: { some: { include: [BASE], exclude: [B] } },
      communities: [{ name: 'private', read: 'some' }],
    });
    const subagent = await serve(BASE, { data: [...column(A, 1), ...column(B, 500), ...column(C, 1)] });
    expect(await manager.getNext(`${A}.1`)).toEqual(answered(integer(`${C}.1`)));
    expect(subagent.received.map(({ ranges }) => ranges)).toMatchObject([[{ end: oid(B) }], [{ start: oid(C) }]]);
  });

  test('does not grow with the places that the wildcards of a view could hide', async () => {
    const { manager, serve } = await createRig({
      views: { some: { include: [B], exclude: [`${A}.*.7`] } },
      communities: [{ name: 'private', read: 'some' }],
    });
    const subagent = await serve(BASE, { library: 'pyagentx', data: column(B, 1) });
    expect(await manager.getNext(A)).toEqual(answered(integer(`${B}.1`)));
    expect(subagent.types).toEqual(['GetNext']);
  });

  test('is a Get for an instance registration', async () => {
    const { manager, serve } = await createRig();
    const subagent = await serve([`${A}.1`, `${A}.2`], { data: [integer(`${A}.2`)], region: { instance: true } });
    expect(await manager.getNext(BASE)).toEqual(answered(integer(`${A}.2`)));
    expect(subagent.types).toEqual(['Get', 'Get']);
  });

  test('finds the first of a range of instances in a subagent that ignores "include"', async () => {
    const { manager, serve } = await createRig();
    await serve(`${A}.[1-3]`, { library: 'npm net-snmp', data: column(A, 3), region: { instance: true } });
    expect(await manager.walk(BASE)).toEqual(column(A, 3));
  });

  test('ends after a minute of answers that cannot be returned', async () => {
    const { managerWith, serve } = await createRig();
    const subagent = await serve(A, { policy: { bulk: false } });
    subagent.script.GetNext = SILENCE;
    const { replies } = managerWith({ version: 'v1' }).send('GetNext', [A]);
    for (let row = 1; row <= 16; row++) {
      await elapse(4000);
      expect(replies).toEqual([]);
      subagent.held.shift()(answerWith([`${A}.${row}`, 'Counter64', 0n]));
    }
    await settle();
    expect(replies).toMatchObject([failed('genErr', 1)]);
  });
});

describe('for SNMPv1, a column of Counter64', () => {
  const data = [...column(A, 1000).map(([name]) => [name, 'Counter64', 0n]), ...column(B, 1)];

  test('is crossed in strides that double', async () => {
    const { managerWith, serve } = await createRig();
    const subagent = await serve(BASE, { data });
    expect(await managerWith({ version: 'v1' }).getNext(A)).toEqual(answered(data.at(-1)));
    expect(subagent.types).toHaveLength(10);
  });

  test('is crossed although a stride runs into a failing object beyond it', async () => {
    const { managerWith, serve } = await createRig();
    (await serve(BASE, { data })).script.GetBulk = refuseWith('genErr', 1);
    expect(await managerWith({ version: 'v1' }).getNext(`${A}.999`)).toEqual(answered(data.at(-1)));
  });
});

describe('a slow subagent', () => {
  async function withSlowB() {
    const rig = await createRig();
    await rig.serve(A, { data: column(A, 2) });
    (await rig.serve(B)).script = { Get: SILENCE, GetNext: SILENCE, GetBulk: SILENCE };
    return rig;
  }

  test('cuts a GetBulk to its complete repetitions after 500 ms', async () => {
    const { manager } = await withSlowB();
    expect(await timed(() => manager.getBulk(0, 9, A, `${A}.1`))).toEqual({ ...answered(...column(A, 2)), took: 500 });
  });

  test('cuts it also when the first repetition is completed while the slow one is being asked', async () => {
    const { manager, serve } = await withSlowB();
    await serve(C);
    await serve(`${BASE}.4`, { data: column(`${BASE}.4`, 1) });
    expect(await timed(() => manager.getBulk(0, 9, A, C))).toEqual({
      ...answered(integer(`${A}.1`), integer(`${BASE}.4.1`)),
      took: 500,
    });
  });

  test('fails a GetBulk that has no repetition', async () => {
    const { manager } = await withSlowB();
    expect(await timed(() => manager.getBulk(0, 9, A, B))).toMatchObject({ ...failed('genErr', 2), took: 5000 });
  });

  test('holds up no request for another', async () => {
    const { manager } = await withSlowB();
    manager.send('Get', [`${B}.1`]);
    expect(await timed(() => manager.get(`${A}.1`))).toMatchObject({ status: 'noError', took: 0 });
  });
});

test('a subagent that restarts while it is polled costs the requests in flight, at once', async () => {
  const { manager, serve } = await createRig();
  const first = await serve(A);
  first.script = { Get: SILENCE, GetBulk: SILENCE };
  const polls = ['Get', 'GetBulk'].map((type) => manager.send(type, [`${A}.1`], { index: 5 }));
  await settle();
  first.connection.close();
  await settle();
  expect(polls.map(({ replies }) => replies)).toMatchObject([[failed('genErr', 1)], [failed('genErr', 1)]]);
  expect(await manager.values(`${A}.1`)).toEqual(['NoSuchObject']);
  await serve(A, { data: column(A, 1) });
  expect(await manager.values(`${A}.1`)).toEqual([1]);
});
