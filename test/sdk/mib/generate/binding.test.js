import { expect, onTestFinished, test } from 'vitest';
import { testSubagent } from '../../../../sdk/testing/index.js';
import { generate, LAB, LAB_MIB, labModule, object, table } from './lab-mib.js';

const { mib } = generate(LAB_MIB);
const ignore = () => {};
const MAC = '00:00:5e:00:53:01';

async function serve(setup) {
  const agent = await testSubagent({ name: 'lab', setup: async (sdk) => void (await setup(sdk)) });
  onTestFinished(() => agent.close());
  return agent;
}

test('a scalar has the OID and the syntax of its MIB', async () => {
  const callbacks = new (class {
    #mode = 'off';
    get() {
      return this.#mode;
    }
    set(mode) {
      this.#mode = mode;
    }
  })();
  const agent = await serve((sdk) => sdk.scalar(mib.mode, callbacks));
  await expect(agent.set({ [`${LAB}.2.0`]: 3 })).rejects.toMatchObject({ status: 'wrongValue' });
  await agent.set({ [`${LAB}.2.0`]: 2 });
  expect(await agent.walk()).toEqual({ [`${LAB}.2.0`]: 'on' });
});

test('writable objects without a setter are read-only', async () => {
  const agent = await serve((sdk) => {
    sdk.scalar(mib.mode, { get: () => 'on' });
    sdk.table(mib.portTable, { rows: () => [{ portNumber: 1 }] });
    sdk.table(mib.peerTable, { rows: () => [] });
  });
  for (const oid of ['2.0', '3.1.2.1', '5.1.6.1.97'])
    await expect(agent.set({ [`${LAB}.${oid}`]: 1 })).rejects.toMatchObject({ status: 'notWritable' });
});

test('the log names an object whose callback fails', async () => {
  const agent = await serve((sdk) => sdk.scalar(mib.model, { get: () => 'far too long' }));
  await expect(agent.get(`${LAB}.1.0`)).rejects.toThrow(`${LAB}.1 (model)`);
});

test('a readable index is a column, and an augmenting table has the index of its base', async () => {
  const rows = () => [{ portNumber: 2, portState: 'up', trafficBytes: 5n }];
  const agent = await serve((sdk) => [mib.portTable, mib.trafficTable].map((each) => sdk.table(each, { rows })));
  expect(await agent.walk()).toEqual({ [`${LAB}.3.1.1.2`]: 2, [`${LAB}.3.1.2.2`]: 'up', [`${LAB}.4.1.1.2`]: 5n });
});

test('only the chosen columns are served, and only the chosen ones are writable', async () => {
  const row = { portNumber: 1, portState: 'up', portAlias: 'a' };
  const choice = { columns: ['portState', 'portAlias'], writable: ['portAlias'] };
  const set = (port, changes) => Object.assign(port, changes);
  const agent = await serve((sdk) => sdk.table(mib.portTable, { ...choice, rows: () => [row], set }));
  await agent.set({ [`${LAB}.3.1.3.1`]: 'b' });
  await expect(agent.set({ [`${LAB}.3.1.2.1`]: 'down' })).rejects.toMatchObject({ status: 'notWritable' });
  expect(await agent.walk()).toEqual({ [`${LAB}.3.1.2.1`]: 'up', [`${LAB}.3.1.3.1`]: 'b' });
});

test.each([{}, { set: ignore }])(
  'a new row has its foreign and implied index and its DEFVALs, given %o',
  async (more) => {
    const rows = [];
    const writers = { create: (row) => rows.push(row), destroy: ignore, ...more };
    const agent = await serve((sdk) => sdk.table(mib.peerTable, { rows: () => rows, ...writers }));
    const go = { [`${LAB}.5.1.6.3.97.98`]: 'createAndGo' };
    await expect(agent.set(go)).rejects.toMatchObject({ status: 'inconsistentValue' });
    await agent.set({ ...go, [`${LAB}.5.1.2.3.97.98`]: MAC });
    expect(rows).toEqual([
      {
        portNumber: 3,
        peerName: 'ab',
        peerAddress: MAC,
        peerFlags: ['safe'],
        peerTrusted: false,
        peerStatus: 'active',
      },
    ]);
  },
);

test('a new row can do without an optional column', async () => {
  const rows = [];
  const binding = { optional: ['peerAddress'], rows: () => rows, create: (row) => rows.push(row), destroy: ignore };
  const agent = await serve((sdk) => sdk.table(mib.peerTable, binding));
  await agent.set({ [`${LAB}.5.1.6.3.97`]: 'createAndGo' });
  expect(rows).toHaveLength(1);
});

test('a shared table takes its shape from the MIB', async () => {
  const agent = await serve(
    (sdk) => sdk.sharedTable(mib.trafficTable, {}).addRow({ portNumber: 4, trafficBytes: 1n }).ready,
  );
  expect(await agent.walk()).toEqual({ [`${LAB}.4.1.1.4`]: 1n });
});

test('an entry that is not number 1, and the indexes of SMIv1, are served where the MIB says', async () => {
  const { oldTable } = generate(
    labModule(
      table('old', 1, 'INDEX { oldCount, oldAddress }', 7),
      object('oldCount', 'Counter32', 'not-accessible', 'oldEntry 1'),
      object('oldAddress', 'NetworkAddress', 'read-write', 'oldEntry 2'),
    ),
  ).mib;
  const rows = () => [{ oldCount: 5, oldAddressKind: 'internet', oldAddress: '192.0.2.1' }];
  const agent = await serve((sdk) => sdk.table(oldTable, { rows }));
  expect(await agent.walk()).toEqual({ [`${LAB}.1.7.2.5.1.192.0.2.1`]: '192.0.2.1' });
});

test('a notification has its objects in the order of the MIB, and is not sent without an index', async () => {
  const agent = await serve(async (sdk) => {
    await sdk.notify(mib.portChanged, { mode: 'on', portState: 'down', portNumber: 3 });
    await sdk.notify(mib.restarted);
    await sdk.notify(mib.portChanged, { mode: 'on', portState: 'down' });
  });
  const varbinds = ['3.1.2.3', '2.0'].map((oid) => ({ oid: `${LAB}.${oid}`, type: 'Integer32', value: 2 }));
  expect(agent.notifications).toEqual([
    { oid: `${LAB}.0.1`, varbinds },
    { oid: `${LAB}.0.2`, varbinds: [] },
  ]);
  expect(agent.logs.filter(({ level }) => level === 'error').map(({ message }) => message)).toEqual([
    'cannot send the notification portChanged: "portNumber" is missing; it needs portNumber, portState, mode',
  ]);
});

test.each([
  ['scalar', 'model', { get: ignore, set: ignore }, 'it is read-only in its MIB; remove "set"'],
  ['scalar', 'portTable', { get: ignore }, 'it is a table in its MIB, not a scalar'],
  ['scalar', 'mode', { get: ignore, type: 'Gauge32' }, '"type" is unknown'],
  ['table', 'trafficTable', { rows: ignore, set: ignore }, 'it is read-only in its MIB; remove "set"'],
  ['table', 'portTable', { rows: ignore, index: [] }, 'its index comes from its MIB; remove "index"'],
  ['table', 'portTable', { rows: ignore, columns: {} }, '"columns" must be an array of column names'],
  ['table', 'portTable', { writable: ['portNumber'] }, '"writable" cannot have "portNumber"; its MIB allows portState'],
  ['table', 'portTable', { create: ignore }, 'it has no RowStatus column in its MIB; remove "create" and "destroy"'],
  ['table', 'peerTable', { columns: ['peerFlags'], create: ignore }, '"create" and "destroy" need "peerStatus" in'],
  ['table', 'portTable', undefined, 'the declaration must be an object'],
])('%s(%s, %o) is refused', async (method, name, binding, cause) => {
  await expect(serve((sdk) => sdk[method](mib[name], binding))).rejects.toThrow(`${method} ${name}: ${cause}`);
});
