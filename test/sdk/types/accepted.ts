// Compiled, never run. Everything here must compile as it stands, without casts or annotated callbacks.
import { type Agent, connect, defineSubagent, SnmpError } from 'agentxd/sdk';
import { testSubagent } from 'agentxd/sdk/testing';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only if the value's type is exactly T, and so not `any`. */
declare function is<T>(): <Actual>(value: Actual, ...mismatch: Same<Actual, T> extends true ? [] : [never]) => void;

declare const agent: Agent;
declare const pool: { size: number; resize(size: number): void };
declare const broker: { queues(): { queue: string; depth: number; sent: bigint }[] };

const queues = defineSubagent({
  name: 'queues',
  setup(agent) {
    agent.scalar('1.3.6.1.4.1.32473.1.1', {
      type: 'Integer32',
      range: [1, 64],
      get: () => pool.size,
      set: (size) => pool.resize(size),
    });
    agent.table('1.3.6.1.4.1.32473.1.2', {
      index: [{ name: 'queue', type: 'DisplayString' }],
      columns: { depth: { id: 2, type: 'Gauge32' }, sent: { id: 3, type: 'Counter64' } },
      rows: () => broker.queues(),
    });
  },
});
const session = await connect(queues, { master: 'unix:/var/agentx/master', log: console });
session.on('state', (state) => is<'connecting' | 'open' | 'closed'>()(state));

// Scalars.
agent.scalar('1.1', { type: 'Counter64', get: async () => 1n });
agent.scalar('1.1', { type: 'OctetString', get: () => 'text', set: (bytes) => is<Uint8Array>()(bytes) });
agent.scalar('1.1', { type: 'DateAndTime', get: (call) => (call.context ? new Date() : undefined) });
agent.scalar('1.1', { type: 'StorageType', get: () => 'volatile' });
agent.scalar('1.1', {
  type: 'Integer32',
  enum: { up: 1, down: 2 },
  get: () => 'up',
  set: (state) => is<'up' | 'down'>()(state),
});
agent.scalar('1.1', { type: 'Integer32', enum: { up: 1, down: 2 }, get: async () => 'up' });
agent.scalar('1.1', { type: 'Integer32', enum: { up: 1, down: 2 }, get: (call) => (call.context ? 'up' : 'down') });
agent.scalar('1.1', {
  type: 'Bits',
  bits: { fan: 0, pump: 1 },
  get: () => ['fan'],
  set: (parts) => is<readonly ('fan' | 'pump')[]>()(parts),
});
agent.scalar('1.1', { type: 'Bits', bits: { fan: 0, pump: 1 }, get: () => [] });

// Rows.
const index = [{ name: 'id', type: 'Integer32' }] as const;
const columns = {
  label: { id: 2, type: 'DisplayString', writable: true },
  state: { id: 3, type: 'Integer32', enum: { up: 1, down: 2 } },
} as const;

class Port {
  id = 1;
  label = '';
  #up = true;
  get state() {
    return this.#up ? 'up' : 'down';
  }
  rename(label: string) {
    this.label = label;
  }
}
declare const ports: Map<number, Port>;
declare const sparse: { id: number; label?: string; state: 'up' | null; socket: object }[];
declare const load: (signal: AbortSignal) => Promise<Port[]>;

agent.table('1.1', { index, columns, rows: () => [{ id: 1, label: 'a', state: 'up', extra: true }] });
agent.table('1.1', { index, columns, rows: () => [{ id: 1, label: 'a' }, { id: 2, state: 'down' }, { id: 3 }] });
agent.table('1.1', { index, columns, rows: () => [{ id: 1 }] });
agent.table('1.1', { index, columns, rows: () => [] });
agent.table('1.1', { index, columns, rows: () => sparse });
agent.table('1.1', { index, columns, rows: async () => [{ id: 1, state: 'up' }] });
agent.table('1.1', { index, columns, rows: (call) => [{ id: 1, label: call.context, state: 'up' }] });
agent.table('1.1', { index, columns, rows: () => [1, 2].map((id) => ({ id, state: id > 1 ? 'up' : 'down' })) });
agent.table('1.1', {
  index,
  columns,
  *rows() {
    yield { id: 1, state: 'up' };
  },
});
agent.table('1.1', {
  index,
  columns,
  async *rows({ signal }) {
    yield* await load(signal);
  },
});
agent.table('1.1', {
  index: [{ name: 'id', type: 'Integer32' }],
  columns: {
    state: { id: 2, type: 'Integer32', enum: { up: 1, down: 2 } },
    parts: { id: 3, type: 'Bits', bits: { fan: 0, pump: 1 } },
  },
  rows: () => [{ id: 1, state: 'up', parts: ['fan'] }],
});
agent.table('1.1', {
  index,
  columns,
  async *cursor(from, limit) {
    is<number | undefined>()(from.id);
    for (let id = from.id ?? 1; id < limit; id++) yield { id, state: 'up' };
  },
});

// Sets get the author's own row type.
const table = agent.table('1.1', {
  index,
  columns,
  rows: () => ports.values(),
  set(row, changes) {
    is<Port>()(row);
    is<string | undefined>()(changes.label);
  },
  test(change) {
    if (change.action === 'update') is<Port>()(change.row);
  },
});
agent.table('1.1', {
  index,
  columns,
  rows: ({ signal }) => load(signal),
  refresh: 5000,
  set: (row, { label }) => label !== undefined && row.rename(label),
});
agent.table('1.1', { index, columns, set: (row) => is<Port>()(row), rows: () => ports.values() });
table.augment('1.2', {
  columns: { label: { id: 1, type: 'DisplayString', writable: true } },
  set: (row) => is<Port>()(row),
});
table.invalidate();

const targets = new Map<string, { name: string; port: number; note?: string }>();
agent.table('1.1', {
  index: [{ name: 'name', type: 'SnmpAdminString', implied: true }],
  columns: {
    port: { id: 2, type: 'Integer32', writable: 'whileInactive', default: 162 },
    note: { id: 3, type: 'DisplayString', writable: true, optional: true },
    status: { id: 4, type: 'RowStatus' },
  },
  rows: () => targets.values(),
  create(row) {
    is<number>()(row.port);
    is<string | undefined>()(row.note);
    targets.set(row.name, row);
  },
  set: (row, changes) => Object.assign(row, changes),
  destroy: (row) => targets.delete(row.name),
});

const workers = agent.sharedTable('1.1', {
  index: [{ name: 'slot', type: 'Integer32' }],
  columns: { pid: { id: 2, type: 'Integer32' }, paused: { id: 3, type: 'TruthValue', writable: true } },
  set: (row, changes) => Object.assign(row, changes),
});
is<number>()((await workers.addRow({ pid: 1 }).ready).slot);
const own = { pid: 1, socket: {} };
workers.addRow(own);

const low = agent.scalar('1.1', { type: 'Integer32', get: () => 1, set() {} });
agent.testSet((set) => {
  is<number | undefined>()(set.value(low));
  throw new SnmpError('inconsistentValue', { blame: set.varbinds[0]?.oid });
});

agent.subtree('1.1', {
  get: () => ({ type: 'Gauge32', value: 1 }),
  next: async (oid) => ({ oid: `${oid}.1`, type: 'DisplayString', value: '' }),
  set: (instance) => instance.type === 'Counter64' && is<bigint>()(instance.value),
});
is<boolean>()(await agent.notify('1.1', [{ oid: '1.2.0', type: 'Counter64', value: 1n }]));

// Options.
const configured = defineSubagent<{ url: string }>({
  name: 'configured',
  async setup(agent) {
    is<string>()(agent.options.url);
    return () => agent.log.info('done');
  },
});
await connect(configured, { options: { url: 'amqp://localhost' } });
await (await testSubagent(configured, { options: { url: '' } })).checkConformance();
