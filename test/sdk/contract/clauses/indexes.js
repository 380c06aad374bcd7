import { expect, test } from 'vitest';
import { NO_SUCH_INSTANCE } from '../../../peers/manager.js';

/** For each table, its rows in SNMP's order: the encoded index (RFC 2578 7.7) and the key. */
const TABLES = [
  ['an integer', '0 <0>', '10 <10>', '4294967295 <4294967295>'],
  ['a string', '0 <>', '1.122 <z>', '2.97.98 <ab>'],
  ['an IMPLIED string', '97 <a>', '97.98 <ab>', '122 <z>'],
  ['a string of fixed size', '0.0.94.0.83.1 <00:00:5e:00:53:01>', '0.0.94.0.83.255 <00:00:5e:00:53:ff>'],
  ['an OID', '2.2.5 <2.5>', '3.1.3.6 <1.3.6>'],
  ['an IMPLIED OID', '1.3.6 <1.3.6>', '2.5 <2.5>'],
  ['an IpAddress', '192.0.2.9 <192.0.2.9>', '192.0.2.10 <192.0.2.10>'],
  ['an InetAddress', '1.4.192.0.2.1 <ipv4,192.0.2.1>', `2.16.${'0.'.repeat(15)}1 <ipv6,::1>`],
  ['three parts', '6.1.97.2 <tcp,a,2>', '6.1.98.1 <tcp,b,1>', '17.1.97.1 <udp,a,1>'],
].map(([kind, ...rows], position) => ({
  kind,
  table: `2.${position + 1}`,
  cells: rows.map((row) => row.split(' ')).map(([index, label]) => ({ name: `2.${position + 1}.1.9.${index}`, label })),
}));

const CELLS = TABLES.flatMap(({ cells }) => cells);
const lineOf = ({ name, label }) => `${name} = STRING: "${label}"`;

export function indexClauses(host) {
  test.each(TABLES.map((table) => [table.kind, table]))(
    'rows indexed by %s are walked in order',
    async (_, { table, cells }) => {
      expect(await host.snmp.walk(table)).toEqual(cells.map(lineOf));
    },
  );

  test('GetBulk, Get and Set find the same rows', async () => {
    const journal = await host.openJournal();
    expect(await host.snmp.bulkWalk('2', 4)).toEqual(CELLS.map(lineOf));
    expect(await host.snmp.get(...CELLS.map(({ name }) => name))).toEqual(
      CELLS.map(({ label }) => `STRING: "${label}"`),
    );
    expect(await host.snmp.set(...CELLS.map(({ name }) => [name, 's', 'x']))).toBe('noError');
    expect(await journal()).toEqual(CELLS.map(({ label }) => label));
  });

  test('a partial or impossible index has no instance, but has a successor', async () => {
    const names = ['2.2.1.9.2.97', '2.2.1.9.1.999', '2.7.1.9.192.0.2.9.0', '2.9.1.9.7'];
    expect(await host.snmp.get(...names)).toEqual(names.map(() => NO_SUCH_INSTANCE));
    expect(await host.snmp.getNext(...names)).toEqual([
      '2.2.1.9.2.97.98 = STRING: "<ab>"',
      '2.2.1.9.2.97.98 = STRING: "<ab>"',
      '2.7.1.9.192.0.2.10 = STRING: "<192.0.2.10>"',
      '2.9.1.9.17.1.97.1 = STRING: "<udp,a,1>"',
    ]);
  });
}
