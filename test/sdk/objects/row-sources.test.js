import { describe, expect, test, vi } from 'vitest';
import { BY_ID, bareObjects, deferred, never, ROOT, useFakeClock } from '../support/objects.js';

const COLUMN = `${ROOT}.1.1.2`;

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
    handle.invalidate();
    await vi.advanceTimersByTimeAsync(0);
    expect(loads).toHaveLength(2);
    const waiting = value();
    finish(1, 2);
    await vi.advanceTimersByTimeAsync(0);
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
