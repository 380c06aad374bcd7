import { ROOT } from './root.js';

/** An index and its rows' keys, out of order, for the tables 2.1, 2.2 and so on. */
const TABLES = [
  [[{ type: 'Unsigned32' }], [[2 ** 32 - 1], [10], [0]]],
  [[{ type: 'DisplayString' }], [['ab'], ['z'], ['']]],
  [[{ type: 'DisplayString', implied: true }], [['z'], ['ab'], ['a']]],
  [[{ type: 'MacAddress' }], [['00:00:5e:00:53:ff'], ['00:00:5e:00:53:01']]],
  [[{ type: 'ObjectIdentifier' }], [['1.3.6'], ['2.5']]],
  [[{ type: 'ObjectIdentifier', implied: true }], [['2.5'], ['1.3.6']]],
  [[{ type: 'IpAddress' }], [['192.0.2.10'], ['192.0.2.9']]],
  [
    [{ type: 'InetAddressType' }, { type: 'InetAddress' }],
    [
      ['ipv6', '::1'],
      ['ipv4', '192.0.2.1'],
    ],
  ],
  [
    [{ type: 'Integer32', enum: { tcp: 6, udp: 17 } }, { type: 'DisplayString' }, { type: 'Integer32' }],
    [
      ['udp', 'a', 1],
      ['tcp', 'b', 1],
      ['tcp', 'a', 2],
    ],
  ],
];

export function declareIndexes(agent, note) {
  for (const [position, [parts, keys]] of TABLES.entries()) {
    agent.table(`${ROOT}.2.${position + 1}`, {
      index: parts.map((part, at) => ({ ...part, name: `part${at}` })),
      columns: { label: { id: 9, type: 'DisplayString', writable: true } },
      rows: () =>
        keys.map((key) => ({
          ...Object.fromEntries(key.map((value, at) => [`part${at}`, value])),
          label: `<${key}>`,
        })),
      set: (row) => note(row.label),
    });
  }
}
