import { describe, expect, test, vi } from 'vitest';
import { BY_ID, bareObjects, deferred, never, nextTurn, ROOT, useFakeClock } from '../support/objects.js';

const COLUMN = `${ROOT}.1.1.2`;
const MINUTE = 60_000;

function tableOf(declaration) {
  useFakeClock();
  const rig = bareObjects();
  const columns = { n: { id: 2, type: 'Integer32' } };
  const handle = rig.objects.table(`${ROOT}.1`, { index: BY_ID, columns, ...declaration });
  const value = async () => `${await rig.read('Get', [`${COLUMN}.1`])}`.replace('.1.1.2.1 = ', '');
  return { ...rig, handle, value, walk: () => rig.read('GetBulk', [COLUMN], { maxRepetitions: 9 }) };
}

/** A `rows` whose calls the test answers one by one. */
function manualRows() {
  const loads = [];
  const rows = (call) => loads[loads.push({ ...deferred(), call }) - 1].promise;
  return { loads, rows, finish: (load, n) => loads[load].resolve([{ id: 1, n }]) };
}

describe('rows', () => {
  test('are loaded once for concurrent requests, and kept for a second', async () => {
    const { loads, rows, finish } = manualRows();
    const { value } = tableOf({ rows });
    const both = Promise.all([value(), value()]);
    finish(0, 5);
    expect(await both).toEqual(['5', '5']);
    await vi.advanceTimersByTimeAsync(999);
    expect([await value(), loads.length]).toEqual(['5', 1]);
    await vi.advanceTimersByTimeAsync(1);
    const later = value();
    finish(1, 6);
    expect(await later).toBe('6');
  });

  test('from before an invalidation are not kept, even if they arrive last', async () => {
    const { rows, finish } = manualRows();
    const { value, handle } = tableOf({ rows, maxAge: Number.POSITIVE_INFINITY });
    const old = value();
    handle.invalidate();
    const fresh = value();
    finish(1, 2);
    finish(0, 1);
    expect([await old, await fresh, await value()]).toEqual(['1', '2', '2']);
  });

  test('are named anew at each load, even if the same objects have changed in place', async () => {
    const rows = [1, 2, 3].map((id) => ({ id, n: 10 * id }));
    const { walk } = tableOf({ rows: () => rows, maxAge: 0 });
    const cells = async () => (await walk()).slice(0, -1).map((line) => line.replace('.1.1.2.', ''));
    expect(await cells()).toEqual(['1 = 10', '2 = 20', '3 = 30']);
    rows[0].id = 4;
    rows[1] = { id: 2, n: 21 };
    expect(await cells()).toEqual(['2 = 21', '3 = 30', '4 = 10']);
    rows.shift();
    expect(await cells()).toEqual(['2 = 21', '3 = 30']);
  });

  test('that hang are aborted and asked for again', async () => {
    const { loads, rows, finish } = manualRows();
    const { value } = tableOf({ rows });
    const first = value();
    await vi.advanceTimersByTimeAsync(4800);
    const second = value();
    finish(1, 2);
    expect([await first, loads[0].call.signal.aborted, await second]).toEqual(['genErr at 1', true, '2']);
  });

  test('that SNMP cannot name are left out with one warning, and hide no others', async () => {
    const { walk, logged } = tableOf({ rows: () => [-1, 2, 2, 1].map((id, n) => ({ id, n })) });
    expect(await walk()).toEqual(['.1.1.2.1 = 3', '.1.1.2.2 = 1', '.1.1.2.2 = EndOfMibView']);
    expect(logged).toEqual([`warn: a row of ${ROOT}.1 is left out: index "id": an index cannot be negative, got -1`]);
  });

  test.each([
    [7, 'expected an array of rows, got the number 7'],
    [[null], 'expected each row to be an object, got a value of type null'],
    [[{ n: 1 }], 'index "id": expected an integer, got nothing'],
    [[{ id: 1, n: 'x' }], 'column "n" of row 1: expected an integer, got a value of type string'],
  ])('given as %j fail the request', async (rows, cause) => {
    const { value, logged } = tableOf({ rows: () => rows });
    expect([await value(), logged]).toEqual(['genErr at 1', [`error: cannot read ${ROOT}.1: ${cause}`]]);
  });

  test('with one string that is too long fail only the requests that reach it', async () => {
    const rows = () => ['a', 'x'.repeat(256), 'c'].map((n, i) => ({ id: i + 1, n }));
    const { read } = tableOf({ columns: { n: { id: 2, type: 'DisplayString' } }, rows });
    const answers = await Promise.all([1, 2, 3].map((id) => read('Get', [`${COLUMN}.${id}`])));
    expect(answers).toEqual([['.1.1.2.1 = a'], 'genErr at 1', ['.1.1.2.3 = c']]);
  });

  test('are shared with an augmenting table, which goes when its base does', async () => {
    const rows = vi.fn(() => [{ id: 1, n: 5, more: 6 }]);
    const { handle, walk } = tableOf({ rows });
    handle.augment(`${ROOT}.2`, { columns: { more: { id: 1, type: 'Integer32' } } });
    expect(await walk()).toEqual(['.1.1.2.1 = 5', '.2.1.1.1 = 6', '.2.1.1.1 = EndOfMibView']);
    handle.dispose();
    expect([await walk(), rows.mock.calls.length]).toEqual([['.1.1.2 = EndOfMibView'], 1]);
  });
});

describe('refresh', () => {
  async function loadedOnce() {
    const manual = manualRows();
    const table = tableOf({ rows: manual.rows, refresh: 100 });
    await vi.advanceTimersByTimeAsync(0);
    manual.finish(0, 1);
    await vi.advanceTimersByTimeAsync(100);
    return { ...manual, ...table };
  }

  test('serves the previous rows meanwhile, and never overlaps', async () => {
    const { value, loads, finish, handle } = await loadedOnce();
    await vi.advanceTimersByTimeAsync(60_000);
    expect(await value()).toBe('1');
    // The wait for fresh rows is bounded by a real timer, which cannot fire while the event loop makes no turn.
    const microtasks = () => new Promise(process.nextTick);
    handle.invalidate();
    await microtasks();
    expect(loads).toHaveLength(2);
    const waiting = value();
    finish(1, 2);
    await microtasks();
    finish(2, 3);
    expect(await waiting).toBe('3');
  });

  test('keeps the rows through failures, and logs a repeated one once', async () => {
    const { value, loads, logged } = await loadedOnce();
    for (const load of [1, 2]) {
      loads[load].reject(new Error('offline'));
      await vi.advanceTimersByTimeAsync(100);
    }
    expect([await value(), logged]).toEqual(['1', [`error: cannot refresh ${ROOT}.1: offline`]]);
  });

  test('answers from the previous rows between the slices of a large load', async () => {
    const { loads, value } = await loadedOnce();
    loads[1].resolve(Array.from({ length: 3 * 4096 }, (_, id) => ({ id, n: 2 })));
    await nextTurn();
    expect(await value()).toBe('1');
    while ((await value()) !== '2') await nextTurn();
  });

  test('reports a load after a minute, gives it up after ten, and goes on', async () => {
    const { loads, finish, value, logged } = await loadedOnce();
    await vi.advanceTimersByTimeAsync(MINUTE - 1);
    expect(logged).toEqual([]);
    await vi.advanceTimersByTimeAsync(9 * MINUTE);
    expect([logged.splice(0), loads.length, loads[1].call.signal.aborted]).toEqual([
      [`warn: the rows of ${ROOT}.1 have been loading for 60 s; the load is given up after 600 s`],
      2,
      false,
    ]);
    await vi.advanceTimersByTimeAsync(1 + 100);
    expect([logged, loads[1].call.signal.aborted, await value()]).toEqual([
      [`error: cannot refresh ${ROOT}.1: no rows within 600 s; find what "rows" waits for`],
      true,
      '1',
    ]);
    finish(2, 3);
    await vi.advanceTimersByTimeAsync(0);
    finish(1, 2);
    await vi.advanceTimersByTimeAsync(0);
    expect(await value()).toBe('3');
  });

  test('serves the late rows of a load that was given up, if there are no newer ones', async () => {
    const { finish, value } = await loadedOnce();
    await vi.advanceTimersByTimeAsync(11 * MINUTE);
    finish(1, 2);
    await vi.advanceTimersByTimeAsync(0);
    expect(await value()).toBe('2');
  });

  test('learns to wait for loads that always take a quarter of an hour', async () => {
    let count = 0;
    const rows = ({ signal }) =>
      new Promise((resolve, reject) => {
        setTimeout(resolve, 15 * MINUTE, [{ id: 1, n: ++count }]);
        signal.addEventListener('abort', () => reject(signal.reason));
      });
    const { value, logged } = tableOf({ rows, refresh: MINUTE });
    await vi.advanceTimersByTimeAsync((10 + 1 + 15) * MINUTE);
    expect([await value(), logged.splice(0).length]).toEqual(['2', 3]);
    await vi.advanceTimersByTimeAsync(2 * 16 * MINUTE);
    expect([await value(), logged]).toEqual(['4', []]);
  });

  test('does not wait out its interval after a first load that failed', async () => {
    const rows = vi.fn(() => [{ id: 1, n: 5 }]).mockRejectedValueOnce(new Error('not yet'));
    const { value } = tableOf({ rows, refresh: 60_000 });
    await vi.advanceTimersByTimeAsync(0);
    expect(await value()).toBe('5');
  });

  test('stops when the table is disposed, and does not start after the end', async () => {
    const { loads, finish, objects } = await loadedOnce();
    objects.disposeAll();
    finish(1, 2);
    const rows = vi.fn(never);
    objects.table(`${ROOT}.5`, { index: BY_ID, columns: { n: { id: 2, type: 'Integer32' } }, rows, refresh: 1 });
    await vi.advanceTimersByTimeAsync(1000);
    expect([loads.length, loads[1].call.signal.aborted, rows.mock.calls]).toEqual([2, true, []]);
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe('a cursor', () => {
  test('is asked for what the request needs, and its generator is closed', async () => {
    const seen = [];
    const { read } = tableOf({
      *cursor(from, limit) {
        try {
          for (let { id } = from; ; id++) yield { id, n: id };
        } finally {
          seen.push([from, limit]);
        }
      },
    });
    expect(await read('GetBulk', [`${COLUMN}.70`], { maxRepetitions: 2 })).toEqual([
      '.1.1.2.71 = 71',
      '.1.1.2.72 = 72',
    ]);
    expect(seen).toEqual([[{ id: 70 }, 3]]);
  });

  test('is given an IMPLIED string without a NUL at its end', async () => {
    const cursor = vi.fn(() => []);
    const { read } = tableOf({ index: [{ name: 'tag', type: 'DisplayString', implied: true }], cursor });
    await read('GetNext', [`${COLUMN}.97.98`]);
    expect(cursor.mock.calls[0][0]).toEqual({ tag: 'ab' });
  });

  test('is read in bounded pages when a name gives it nowhere to start', async () => {
    let longest = 0;
    const { read } = tableOf({
      index: [
        {
          name: 'id',
          type: 'Integer32',
          range: [
            [1, 50_000],
            [60_000, 60_000],
          ],
        },
      ],
      cursor({ id = 1 }, limit) {
        longest = Math.max(longest, limit);
        return Array.from({ length: Math.min(limit, 50_001 - id) }, (_, i) => ({ id: id + i, n: 0 }));
      },
    });
    expect([await read('GetNext', [`${COLUMN}.55000`]), longest]).toEqual([['.1.1.2.55000 = EndOfMibView'], 4096]);
  });

  test('that is out of order fails the request', async () => {
    const { walk, logged } = tableOf({ cursor: () => [{ id: 2 }, { id: 1 }] });
    expect(await walk()).toBe('genErr at 1');
    expect(logged).toEqual([`error: cannot read ${ROOT}.1: "cursor" must give rows in index order, but 1 follows 2`]);
  });
});
