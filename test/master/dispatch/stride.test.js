import { expect, test } from 'vitest';
import { elapse, settle } from '../../support/fake-clock.js';
import { answered, failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { refuseWith, SILENCE } from '../../support/scripted-subagent.js';
import { BASE, column } from '../../support/varbinds.js';

const A = `${BASE}.1`;
const DATA = column(A, 300);
const repetitionsOf = ({ received }) => received.map(({ maxRepetitions }) => maxRepetitions || 1);

async function rigWith(regions = A, data = DATA) {
  const rig = await createRig();
  return { ...rig, subagent: await rig.serve(regions, { library: 'net-snmp', data }) };
}

test('short columns that are registered one by one, as FRR and lldpd do, are not asked for many times their length', async () => {
  const columns = Array.from({ length: 20 }, (_, i) => `${A}.${i + 1}`);
  const data = columns.flatMap((each) => column(each, 2));
  const { manager, subagent } = await rigWith(columns, data);
  expect(await manager.walk(A, 50)).toEqual(data);
  expect(repetitionsOf(subagent)).toEqual(columns.flatMap(() => [1, 2]));
});

test('a long region is asked for twice as much each time, in this request and the next', async () => {
  const { manager, subagent } = await rigWith();
  expect(await manager.getBulk(0, 7, A)).toEqual(answered(...DATA.slice(0, 7)));
  expect(await manager.getBulk(0, 7, `${A}.7`)).toEqual(answered(...DATA.slice(7, 14)));
  expect(repetitionsOf(subagent)).toEqual([1, 2, 4, 7]);
});

test('a long region does not lend its stride to another in the same PDU', async () => {
  const B = `${BASE}.2`;
  const { manager, subagent } = await rigWith([A, B], [...DATA, ...column(B, 9)]);
  await manager.getBulk(0, 7, A);
  subagent.received.length = 0;
  await manager.getBulk(0, 3, A, B);
  expect(subagent.received.at(-1)).toMatchObject({ type: 'GetBulk', maxRepetitions: 2 });
  subagent.received.length = 0;
  await manager.getBulk(0, 7, A, B);
  expect(subagent.received[0]).toMatchObject({ ranges: { length: 2 }, maxRepetitions: 4 });
});

test.each([
  [300, [1, 1], 1],
  [100, [1, 2, 2, 2], 5],
])(
  'at %d ms for each value it is asked for %j, and the manager gets %d after 500 ms',
  async (ms, repetitions, count) => {
    const { manager, subagent } = await rigWith();
    const answerLater = ({ maxRepetitions }) => {
      setTimeout(() => subagent.held.shift()(), (ms - 1) * (maxRepetitions || 1));
      return SILENCE;
    };
    subagent.script = { GetNext: answerLater, GetBulk: answerLater };
    const { replies } = manager.send('GetBulk', [A], { index: 25 });
    await elapse(501);
    expect([replies, repetitionsOf(subagent)]).toEqual([[answered(...DATA.slice(0, count))], repetitions]);
  },
);

test.each([
  ['exchange', [1, 2, 4, 4, 8], () => 200],
  ['value', [1, 2, 2, 2, 2], (count) => 200 * count],
])('a subagent that takes 200 ms for each %s is asked for %j', async (_, repetitions, msFor) => {
  const { manager, subagent } = await rigWith();
  const answerLater = ({ maxRepetitions }) => {
    setTimeout(() => subagent.held.shift()(), msFor(maxRepetitions || 1));
    return SILENCE;
  };
  subagent.script = { GetNext: answerLater, GetBulk: answerLater };
  while (subagent.received.length < repetitions.length) {
    manager.send('GetBulk', [A], { index: 50 });
    await elapse(1000);
  }
  expect(repetitionsOf(subagent).slice(0, repetitions.length)).toEqual(repetitions);
});

test('after a GetBulk has timed out, the retry begins with a GetNext', async () => {
  const { manager, subagent } = await rigWith();
  await manager.getBulk(0, 7, A);
  subagent.script.GetBulk = SILENCE;
  expect(await manager.getBulk(0, 7, A)).toMatchObject(failed('genErr', 1));
  subagent.received.length = 0;
  manager.send('GetBulk', [A], { index: 7 });
  await settle();
  expect(subagent.types[0]).toBe('GetNext');
});

test('an error in a GetBulk may come from past the range, so GetNext decides', async () => {
  const { manager, subagent } = await rigWith();
  subagent.script.GetBulk = refuseWith('noSuchName', 1);
  expect(await manager.getBulk(0, 4, A)).toEqual(answered(...DATA.slice(0, 4)));
  subagent.script.GetNext = refuseWith('genErr', 1);
  expect(await manager.getBulk(0, 4, A)).toMatchObject(failed('genErr', 1));
});
