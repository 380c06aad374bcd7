import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bareObjects, ROOT } from '../support/objects.js';

const ENTRY = [...ROOT.split('.').map(Number), 1, 1];
const COLUMNS = { b: { id: 4, type: 'Integer32' }, a: { id: 2, type: 'Integer32' } };

// The model compares names as padded text, and shares no code with the SDK.
const key = (oid) => oid.map((subid) => String(subid).padStart(10, '0')).join('.');
const byKey = (of) => (x, y) => (key(of(x)) < key(of(y)) ? -1 : 1);
const label = (oid) => oid.join('.').replace(ROOT, '');
const nameOf = (implied, { group, tag }) => [group, ...(implied ? [] : [tag.length]), ...Buffer.from(tag)];

function cellsOf(rows, name) {
  const cells = rows.flatMap((row) =>
    Object.entries(COLUMNS).map(([field, { id }]) => ({ oid: [...ENTRY, id, ...name(row)], value: row[field] })),
  );
  return cells.filter(({ value }) => value !== null).sort(byKey(({ oid }) => oid));
}

function seek(rows, name, from) {
  const start = from.tag === undefined ? [from.group ?? 0] : name(from);
  return rows.toSorted(byKey(name)).filter((row) => key(name(row)) >= key(start));
}

const SOURCES = {
  rows: (rows) => ({ rows: () => rows }),
  'async rows that are never kept': (rows) => ({ rows: async () => new Set(rows), maxAge: 0 }),
  'rows from an async generator': (rows) => ({
    async *rows() {
      yield* rows;
    },
  }),
  refresh: (rows) => ({ rows: async () => rows, refresh: 60_000 }),
  'an exact cursor': (rows, name) => ({ cursor: (from, limit) => seek(rows, name, from).slice(0, limit) }),
  'a cursor that seeks by the first field': (rows, name) => ({
    cursor: async ({ group }, limit) => seek(rows, name, { group }).slice(0, limit),
  }),
  'a cursor with pages of two rows': (rows, name) => ({ cursor: (from) => seek(rows, name, from).slice(0, 2) }),
  'a cursor that ignores its limit': (rows, name) => ({
    async *cursor(from) {
      yield* seek(rows, name, from);
    },
  }),
};

const cell = fc.option(fc.nat(99), { freq: 2 });
const tag = fc.string({ unit: fc.constantFrom('a', 'b', '\0'), minLength: 1, maxLength: 2 });
const anyRows = fc.uniqueArray(fc.record({ group: fc.integer({ min: 1, max: 3 }), tag, a: cell, b: cell }), {
  selector: (row) => `${row.group} ${row.tag}`,
  maxLength: 25,
  size: 'max',
});
const anyName = fc
  .tuple(fc.nat(5), fc.array(fc.constantFrom(0, 1, 1, 2, 2, 3, 97, 97, 98, 256, 2 ** 32 - 1), { maxLength: 5 }))
  .map(([column, rest]) => [...ENTRY, column, ...rest]);
const anyRequest = fc.record({
  start: fc.oneof(anyName, fc.nat()),
  end: fc.oneof(fc.constant([]), anyName, fc.nat()),
  include: fc.boolean(),
  maxRepetitions: fc.integer({ min: 1, max: 30 }),
});

test.each(Object.keys(SOURCES))('a table served by %s answers as a sorted list of its cells does', async (source) => {
  const agrees = async (rows, implied, requests) => {
    const name = (row) => nameOf(implied, row);
    const cells = cellsOf(rows, name);
    const existing = (pick) => (typeof pick === 'number' ? (cells[pick % cells.length]?.oid ?? [...ENTRY, 9]) : pick);
    const { objects, read, logged } = bareObjects();
    const index = [
      { name: 'group', type: 'Integer32', range: [1, 3] },
      { name: 'tag', type: 'DisplayString', implied },
    ];
    objects.table(`${ROOT}.1`, { index, columns: COLUMNS, ...SOURCES[source](rows, name) });

    for (const { include, maxRepetitions, ...picks } of requests) {
      const [start, end] = [existing(picks.start), existing(picks.end)];
      const found = cells
        .filter(({ oid }) => key(oid) > key(start) || (include && key(oid) === key(start)))
        .filter(({ oid }) => end.length === 0 || key(oid) < key(end));
      const lines = found.map(({ oid, value }) => `${label(oid)} = ${value}`);
      lines.push(`${label(found.at(-1)?.oid ?? start)} = EndOfMibView`);
      const absent = [2, 4].includes(start[ENTRY.length]) ? 'NoSuchInstance' : 'NoSuchObject';
      const value = cells.find(({ oid }) => key(oid) === key(start))?.value ?? absent;

      expect(await read('Get', [start])).toEqual([`${label(start)} = ${value}`]);
      expect(await read('GetNext', [start], { include, end })).toEqual(lines.slice(0, 1));
      expect(await read('GetBulk', [start], { include, end, maxRepetitions })).toEqual(lines.slice(0, maxRepetitions));
    }
    expect(logged).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(anyRows, fc.boolean(), fc.array(anyRequest), agrees));
});
