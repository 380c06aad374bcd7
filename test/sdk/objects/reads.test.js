import { describe, expect, test, vi } from 'vitest';
import { BY_ID, bareObjects, deferred, never, ROOT, readPdu, show, useFakeClock } from '../support/objects.js';

function scalars(...getters) {
  const rig = bareObjects();
  for (const [i, get] of getters.entries()) {
    rig.objects.scalar(`${ROOT}.${i + 1}`, { type: 'Integer32', ...(typeof get === 'function' ? { get } : get) });
  }
  return rig;
}
const names = (...ends) => ends.map((end) => ROOT + end);
const [one, two, three] = [1, 2, 3].map((n) => () => n);

test('synchronous callbacks are answered synchronously, with the exceptions of RFC 2741 7.2.3.1', () => {
  const { respond } = scalars(one, () => null);
  expect(show(respond(readPdu('Get', names('.1.0', '.1', '.1.0.0', '.2.0', '.3.0'))))).toEqual([
    '.1.0 = 1',
    '.1 = NoSuchInstance',
    '.1.0.0 = NoSuchInstance',
    '.2.0 = NoSuchInstance',
    '.3.0 = NoSuchObject',
  ]);
});

test('GetNext honours include and the end, and steps over a scalar with no value', async () => {
  const { read } = scalars(one, async () => undefined, three);
  expect(await read('GetNext', names('.1.0'), { include: true })).toEqual(['.1.0 = 1']);
  expect(await read('GetNext', names('.1.0'))).toEqual(['.3.0 = 3']);
  expect(await read('GetNext', names('.1.0'), { end: `${ROOT}.3.0` })).toEqual(['.1.0 = EndOfMibView']);
});

test('GetBulk interleaves its repeaters, and stops after a row of endOfMibView', async () => {
  const { read } = scalars(one, async () => 2, three);
  expect(await read('GetBulk', names('.1', '.1.0', '.2.0'), { nonRepeaters: 1, maxRepetitions: 9 })).toEqual([
    '.1.0 = 1',
    ...['.2.0 = 2', '.3.0 = 3'],
    ...['.3.0 = 3', '.3.0 = EndOfMibView'],
    ...['.3.0 = EndOfMibView', '.3.0 = EndOfMibView'],
  ]);
  expect(await read('GetBulk', names('.1', '.2'), { nonRepeaters: 1 })).toEqual(['.1.0 = 1']);
  expect(await read('GetBulk', names('.2'), { nonRepeaters: 5, maxRepetitions: 5 })).toEqual(['.2.0 = 2']);
});

test('an answer never grows into a PDU that would cost the connection', async () => {
  const { respond, read } = scalars({ type: 'OctetString', get: () => new Uint8Array(65_000) });
  const many = Array(200).fill(`${ROOT}.1.0`);
  expect(await read('Get', many, {})).toBe('tooBig at 0');
  expect(respond(readPdu('GetBulk', many, { include: true, maxRepetitions: 9 })).varbinds).toHaveLength(16);
});

test('each context has its own objects, and callbacks are told which', async () => {
  const { objects, read } = scalars(one);
  objects.scalar(`${ROOT}.1`, { type: 'Integer32', context: 'ups', get: ({ context }) => context.length });
  expect(await read('Get', names('.1.0'), { context: 'ups' })).toEqual(['.1.0 = 3']);
  expect(await read('Get', names('.1.0'), { context: 'other' })).toEqual(['.1.0 = NoSuchObject']);
});

describe('a callback that fails', () => {
  test.each([
    [() => Promise.reject(new Error('offline')), 'offline'],
    [() => Promise.reject(Object.create(null)), 'an error that cannot be shown'],
    [() => 'seven', 'expected an integer, got a value of type string'],
  ])('costs one genErr and one line: %#', async (get, cause) => {
    const { read, logged } = scalars(one, { name: 'sensor', get });
    expect(await read('Get', names('.1.0', '.2.0', '.2.0'))).toBe('genErr at 2');
    expect(logged).toEqual([`error: cannot read ${ROOT}.2 (sensor): ${cause}`]);
  });

  test('aborts the others of its request, and does not wait for them', async () => {
    const slow = vi.fn(never);
    const { read } = scalars({ timeout: 255, get: slow }, () => Promise.reject(new Error('offline')));
    expect(await read('Get', names('.1.0', '.2.0'))).toBe('genErr at 2');
    expect(slow.mock.calls[0][0].signal.aborted).toBe(true);
  });
});

describe('timeouts', () => {
  const taking = (ms) => () => new Promise((resolve) => setTimeout(resolve, ms, 7));

  test('a callback is given up 200 ms before the master would, and takes the blame', async () => {
    useFakeClock();
    const get = vi.fn(never);
    const { read, logged } = scalars(never, { timeout: 2, get });
    const answer = read('Get', names('.1.0', '.2.0'));
    await vi.advanceTimersByTimeAsync(1799);
    const { signal } = get.mock.calls[0][0];
    expect(signal.aborted).toBe(false);
    await vi.advanceTimersByTimeAsync(1);
    expect([await answer, signal.aborted, vi.getTimerCount()]).toEqual(['genErr at 2', true, 0]);
    expect(logged).toEqual([`error: cannot read ${ROOT}.2: no answer within 2 s; answer sooner or raise "timeout"`]);
  });

  test.each([
    [10, ['.1.0 = 7', '.2.0 = 7']],
    [7, 'genErr at 1'],
  ])('callbacks that run in turn share the longest of their timeouts, %i s', async (timeout, expected) => {
    useFakeClock();
    const { read } = scalars({ timeout, get: taking(6000) }, { timeout: 2, get: taking(1000) });
    const answer = read('GetBulk', names(''), { maxRepetitions: 2 });
    await vi.advanceTimersByTimeAsync(7000);
    expect(await answer).toEqual(expected);
  });
});

test.each([{}, { refresh: 1000 }])('a table %j that is disposed while it loads is absent, not broken', async (how) => {
  const { objects, read, logged } = bareObjects();
  const called = deferred();
  const rows = ({ signal }) => {
    called.resolve();
    return new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  };
  const table = objects.table(`${ROOT}.1`, {
    index: BY_ID,
    columns: { n: { id: 2, type: 'Integer32' } },
    rows,
    ...how,
  });
  objects.scalar(`${ROOT}.2`, { type: 'Integer32', get: two });
  const answers = Promise.all([read('GetNext', names('')), read('Get', names('.1.1.2.1'))]);
  await called.promise;
  table.dispose();
  expect([await answers, logged]).toEqual([[['.2.0 = 2'], ['.1.1.2.1 = NoSuchObject']], []]);
});
