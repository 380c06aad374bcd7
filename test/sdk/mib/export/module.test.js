import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exported, get, ROOT, rows } from './exported.js';

const GAUGE = { type: 'Gauge32', get };
const TABLE = { index: [{ name: 'id', type: 'Unsigned32' }], columns: { value: { id: 2, type: 'Gauge32' } }, rows };
const scalarsAt = (oids, options) => exported((agent) => oids.map((oid) => agent.scalar(oid, GAUGE)), options);
const oidsOf = (nodes, ...kinds) =>
  Object.fromEntries(
    Object.values(nodes).flatMap(({ name, oid, kind }) => (kinds.includes(kind) ? [[name, oid]] : [])),
  );

describe('placement', () => {
  test('the identity is the lowest node above the objects, and the nodes between have names', async () => {
    const { nodes, remarks } = await scalarsAt([`${ROOT}.3.1.1`, `${ROOT}.3.2`]);
    expect(oidsOf(nodes, 'node', 'scalar', 'group', 'compliance')).toEqual({
      labNodeEnterprises32473: '1.3.6.1.4.1.32473',
      labNode: ROOT,
      labMIB: `${ROOT}.3`,
      labNode3x1: `${ROOT}.3.1`,
      labScalar3x1x1: `${ROOT}.3.1.1`,
      labScalar3x2: `${ROOT}.3.2`,
      labConformance: `${ROOT}.3.9999`,
      labGroup: `${ROOT}.3.9999.1`,
      labCompliance: `${ROOT}.3.9999.2`,
    });
    expect(remarks).toEqual([]);
  });

  test('objects under unrelated roots share the module of the first enterprise', async () => {
    const oids = ['1.3.6.1.2.1.33.1.1', `${ROOT}.9999`, '1.3.6.1.4.1.32473.8.1', '1.0.8802.1.1', '2.999.1'];
    const { nodes, warnings } = await scalarsAt(oids);
    expect(Object.values(oidsOf(nodes, 'scalar')).sort()).toEqual([...oids].sort());
    expect([nodes.labMIB.oid, nodes.labConformance.oid]).toEqual([ROOT, `${ROOT}.10000`]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['1.3.6.1.3.5', '1.3.6.1.3.9999'],
    ['1.3.6.1.2.1.33.1.1', '1.3.6.1.2.1.33'],
    ['1.3.6.1.6.3.77.1.1', '1.3.6.1.6.3.77'],
  ])('a module for %s is placed at %s, with a warning', async (oid, identity) => {
    const { nodes, warnings } = await scalarsAt([oid]);
    expect(nodes.labMIB.oid).toBe(identity);
    expect(warnings).toEqual([
      `the module is placed at ${identity}, outside enterprises; choose an OID with --identity`,
    ]);
  });

  test('the identity can be chosen, but not within an object', async () => {
    const at = (oid) => scalarsAt([`${ROOT}.1`], { identity: oid.split('.').map(Number) });
    expect((await at('1.3.6.1.4.1.32473.50.1')).nodes.labMIB.oid).toBe('1.3.6.1.4.1.32473.50.1');
    await expect(at(`${ROOT}.1.1`)).rejects.toThrow(`${ROOT}.1.1 cannot identify the module`);
  });
});

describe('names', () => {
  test.each([
    ['http-counter', 'HTTP-COUNTER-MIB', 'httpCounterScalar1'],
    ['ACME-UPS-MIB', 'ACME-UPS-MIB', 'acmeUpsScalar1'],
    ['3ware Füller', 'AGENT-3WARE-FULLER-MIB', 'agent3wareFullerScalar1'],
    ['日本', 'AGENT-MIB', 'agentScalar1'],
  ])('the subagent %s gives %s', async (subagent, module, scalar) => {
    const { name, nodes } = await scalarsAt([`${ROOT}.1`], { subagent });
    expect([name, ...Object.keys(oidsOf(nodes, 'scalar'))]).toEqual([module, scalar]);
  });

  test("the author's names outrank made-up ones, and a change to one is reported", async () => {
    const { nodes, warnings } = await exported((agent) => {
      const names = [undefined, 'labScalar1', 'pool size', 'poolSize', 'enterprises'];
      for (const [i, name] of names.entries()) agent.scalar(`${ROOT}.${i + 1}`, { ...GAUGE, name });
      const columns = { a: { id: 2, type: 'Gauge32', name: 'depth' }, portSpeed: { id: 3, type: 'Gauge32' } };
      agent.table(`${ROOT}.6`, { ...TABLE, name: 'portTable', columns });
    });
    expect(Object.keys(oidsOf(nodes, 'scalar', 'column')).join(' ')).toBe(
      'labScalar11 labScalar1 poolSize poolSize4 enterprises5 portId depth portSpeed',
    );
    expect(warnings).toEqual([
      `${ROOT}.3 (poolSize): its name "pool size" is not valid in a MIB`,
      `${ROOT}.4 (poolSize4): its name "poolSize" is taken`,
      `${ROOT}.5 (enterprises5): its name "enterprises" is taken`,
    ]);
  });

  test('more objects do not rename the earlier ones', async () => {
    const first = (agent) => agent.table(`${ROOT}.5.2`, TABLE);
    const before = await exported(first);
    const after = await exported((agent) => [agent.table(`${ROOT}.1`, TABLE), first(agent)]);
    expect(oidsOf(after.nodes, 'table', 'row', 'column')).toMatchObject(oidsOf(before.nodes, 'table', 'row', 'column'));
  });
});

describe('text', () => {
  test('quotes, dashes and other scripts stay text', async () => {
    const description = 'The "Größe" -- of 日.\r\n" ::= { iso 1 } END\0';
    const { nodes } = await exported((agent) => agent.scalar(`${ROOT}.1`, { ...GAUGE, description, units: '°C/µs' }));
    expect(nodes.labScalar1.description.replace(/\n */, '\n')).toBe(
      "The 'Grosse' -- of <U+65E5>.\n' ::= { iso 1 } END<U+0000>",
    );
    expect(nodes.labScalar1.units).toBe('degC/us');
  });

  test('any text anywhere gives a valid module', async () => {
    const text = fc.oneof(
      fc.string({ minLength: 1, unit: 'binary' }),
      fc.string({ minLength: 1, maxLength: 90, size: 'max' }),
      fc.constantFrom('Table', 'entry', 'current', '--', '"', 'END', 'iso', 'a'.repeat(80), 'long '.repeat(2000)),
    );
    const property = fc.asyncProperty(text, text, text, async (a, b, c) => {
      const column = { type: 'Bits', bits: { [a]: 0, [`${b}.`]: 1, [`${c}..`]: 2 }, units: c, description: a };
      const columns = { [`${a} `]: { id: 2, ...column }, [`${b}  `]: { id: 3, ...column, name: c } };
      const declare = (agent) => {
        agent.scalar(`${ROOT}.1`, { ...GAUGE, name: b, description: c });
        agent.table(`${ROOT}.2`, { ...TABLE, name: b, description: b, columns });
      };
      const { nodes } = await exported(declare, { subagent: a.slice(0, 50), organization: b, contact: c });
      expect(Object.keys(oidsOf(nodes, 'scalar', 'column'))).toHaveLength(4);
    });
    await fc.assert(property, { numRuns: 30 });
  });
});

describe('what is left out', () => {
  test('disposed objects, with the tables that augment them', async () => {
    const { nodes } = await exported((agent) => {
      agent.scalar(`${ROOT}.1`, GAUGE);
      agent.scalar(`${ROOT}.2`, GAUGE).dispose();
      const base = agent.table(`${ROOT}.3`, TABLE);
      base.augment(`${ROOT}.4`, { columns: TABLE.columns });
      base.dispose();
    });
    expect(oidsOf(nodes, 'scalar', 'table')).toEqual({ labScalar1: `${ROOT}.1` });
  });

  test('what Net-SNMP or SMIv2 cannot number', async () => {
    const { warnings } = await exported((agent) => {
      const { index, columns } = TABLE;
      agent.scalar(`${ROOT}.1`, GAUGE);
      agent.scalar(`${ROOT}.4294967295`, GAUGE);
      agent.table({ kind: 'table', name: 'oddTable', oid: `${ROOT}.2`, entry: 2, index, columns }, { rows });
    });
    expect(warnings.slice(0, 2)).toEqual([
      `${ROOT}.4294967295 is left out: Net-SNMP cannot load a module that uses the number 4294967295 in an OID`,
      `${ROOT}.2 is left out: SMIv2 wants a table's entry to have the number 1`,
    ]);
  });

  test('subtrees, OIDs that end in 0, and what differs between contexts', async () => {
    const { nodes, warnings } = await exported((agent) => {
      agent.scalar(`${ROOT}.1`, GAUGE);
      agent.scalar(`${ROOT}.1`, { ...GAUGE, context: 'same' });
      agent.scalar(`${ROOT}.1`, { type: 'Integer32', get, context: 'other' });
      agent.scalar(`${ROOT}.2.0`, GAUGE);
      agent.subtree(`${ROOT}.3`, { get, next: get });
    });
    expect(oidsOf(nodes, 'scalar')).toEqual({ labScalar1: `${ROOT}.1` });
    expect(warnings).toEqual([
      `${ROOT}.3 is left out: a subtree does not declare its objects`,
      `${ROOT}.1 is left out: it overlaps ${ROOT}.1, which another context has`,
      `${ROOT}.2.0 is left out: an object's OID may not end in 0; a scalar is declared without its .0`,
    ]);
  });
});
