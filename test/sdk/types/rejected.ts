// Compiled, never run. Each statement has one mistake, and the compiler must find it.
import { type Agent, connect, defineSubagent, SnmpError } from 'agentxd/sdk';

declare const agent: Agent;
const { scalar, table, sharedTable } = agent;
const index = [{ name: 'id', type: 'Integer32' }] as const;
const columns = {
  sent: { id: 2, type: 'Counter64' },
  state: { id: 3, type: 'Integer32', enum: { up: 1, down: 2 }, writable: true },
} as const;
const rows = () => [{ id: 1, sent: 1n }];
const get = () => 1;
declare const misspelt: { id: number; snet: bigint; state: 'up' }[];
declare const takesText: (text: string) => void;

// @ts-expect-error: a value of the wrong type
scalar('1.1', { type: 'Integer32', get: () => 'seven' });
// @ts-expect-error: a number for a Counter64
scalar('1.1', { type: 'Counter64', get });
// @ts-expect-error: an unknown type
scalar('1.1', { type: 'Integer', get });
// @ts-expect-error: a wrong label
scalar('1.1', { type: 'Integer32', enum: { up: 1 }, get: () => 'sideways' });
// @ts-expect-error: a wrong bit
scalar('1.1', { type: 'Bits', bits: { fan: 0 }, get: () => ['pump'] });
// @ts-expect-error: a misspelt key
scalar('1.1', { type: 'Integer32', rnage: [1, 2], get });
// @ts-expect-error: a wrong argument of `set`
scalar('1.1', { type: 'Integer32', get, set: takesText });

// @ts-expect-error: a field of the wrong type
table('1.1', { index, columns, rows: () => [{ id: 'one' }] });
// @ts-expect-error: the same, when asynchronous
table('1.1', { index, columns, rows: async ({ context }) => [{ id: context }] });
// @ts-expect-error: a number for a Counter64
table('1.1', { index, columns, rows: () => [{ id: 1, sent: 1 }] });
// @ts-expect-error: a missing index field
table('1.1', { index, columns, rows: () => [{ sent: 1n }] });
// @ts-expect-error: a misspelt column
table('1.1', { index, columns, rows: () => [{ id: 1, snet: 1n, state: 'up' }] });
// @ts-expect-error: the same, in a row type
table('1.1', { index, columns, rows: () => misspelt });
// @ts-expect-error: the same, from a callback with a parameter
table('1.1', { index, columns, rows: (_call) => misspelt });
// @ts-expect-error: the same, from a cursor
table('1.1', { index, columns, cursor: (_from) => misspelt });
// @ts-expect-error: a wrong label
table('1.1', { index, columns, rows: () => [{ id: 1, state: 'sideways' }] });
// @ts-expect-error: a misspelt key of the table
table('1.1', { index, columns, rows, maxage: 5 });
// @ts-expect-error: a misspelt key of a column
table('1.1', { index, columns: { sent: { id: 2, type: 'Counter64', writeable: true } }, rows });
// @ts-expect-error: a misspelt key of an index
table('1.1', { index: [{ name: 'id', type: 'Integer32', rnage: [1, 2] }], columns, rows });
// @ts-expect-error: a default of the wrong type
table('1.1', { index, columns: { sent: { id: 2, type: 'Counter64', default: 'none' } }, rows });
// @ts-expect-error: a change of the wrong type
table('1.1', { index, columns, rows, set: (_row, { state }) => state === 'sideways' });
// @ts-expect-error: a change of a column that is not writable
table('1.1', { index, columns, rows, set: (_row, changes) => changes.sent });
// @ts-expect-error: a field that the rows lack
table('1.1', { index, columns, rows, set: (row) => row.socket });

const base = table('1.1', { index, columns, rows });
// @ts-expect-error: an augmenting column of the wrong type
base.augment('1.2', { columns: { sent: { id: 1, type: 'Gauge32' } } });
// @ts-expect-error: a misspelt augmenting column
base.augment('1.2', { columns: { snet: { id: 1, type: 'Counter64' } } });
// @ts-expect-error: a misspelt key of an augmenting column
base.augment('1.2', { columns: { sent: { id: 1, type: 'Counter64', writeable: true } } });

// @ts-expect-error: a shared row with a field of the wrong type
sharedTable('1.1', { index, columns }).addRow({ sent: 1 });
// @ts-expect-error: a shared row with a misspelt column
sharedTable('1.1', { index, columns }).addRow({ snet: 1n });
// @ts-expect-error: a misspelt key of a shared column
sharedTable('1.1', { index, columns: { sent: { id: 2, type: 'Counter64', writeable: true } } });

// @ts-expect-error: a value that does not fit its type
agent.notify('1.1', [{ oid: '1.2.0', type: 'Gauge32', value: 'seven' }]);
// @ts-expect-error: an unknown status
new SnmpError('wrongVaule');
// @ts-expect-error: a misspelt key of the subagent
defineSubagent({ name: 'a', setup() {}, priorty: 1 });
// @ts-expect-error: options of the wrong type
connect(defineSubagent<{ url: string }>({ name: 'a', setup() {} }), { options: { url: 1 } });
