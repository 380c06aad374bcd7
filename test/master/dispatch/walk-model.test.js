import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { PduType } from '../../../sdk/agentx/pdu.js';
import { compareOids } from '../../../sdk/smi/oid.js';
import { answered, failed } from '../../support/memory-manager.js';
import { communityMessage } from '../../support/naive-ber.js';
import {
  familiesBelow,
  naiveAuthority,
  naiveDuplicates,
  naiveIsInView,
  regionBelow,
  smallOid,
  subtreesOf,
} from '../../support/naive-models.js';
import { createRig } from '../../support/rig.js';
import { LIBRARIES } from '../../support/subagent-libraries.js';
import { BASE, oid, toWire } from '../../support/varbinds.js';

// In a context of its own, so that the master's objects are not part of the tree.
const CONTEXT = 'model';
const ROOT = oid(BASE);
const MAX_MESSAGE_SIZE = 484;
const dotted = (tail) => [...ROOT, ...tail].join('.');

const subagent = fc.record({
  library: fc.constantFrom('sdk', ...Object.keys(LIBRARIES)),
  bigEndian: fc.boolean(),
  regions: fc.array(fc.tuple(regionBelow(ROOT), fc.nat(3)), { minLength: 1, maxLength: 5 }),
  cells: fc.array(fc.tuple(smallOid(1, 4), fc.nat(4)), { maxLength: 60, size: 'max' }),
});
const whole = { subtree: ROOT, mask: new Uint8Array(), included: true };
const world = fc.record({
  subagents: fc.array(subagent, { minLength: 1, maxLength: 3 }),
  families: fc.oneof(
    fc.constant([whole]),
    familiesBelow(ROOT),
    familiesBelow(ROOT).map((families) => [whole, ...families.filter(({ subtree }) => subtree.length > ROOT.length)]),
  ),
});
const names = fc.array(smallOid(0, 4).map(dotted), { minLength: 1, maxLength: 6 });

/** A subagent's data, much of which lies outside its regions or under those of others. */
function dataOf({ cells, regions, library }, owner) {
  const valued = (name, kind) => [
    name,
    ...(kind === 0 ? ['Counter64', BigInt(owner)] : ['OctetString', String(owner).repeat(kind * 9)]),
  ];
  const instances = regions.flatMap(([region, kind]) => (kind === 0 ? subtreesOf(region) : []));
  // A library that ignores "include" cannot serve the very name that it registers, unless that is an instance.
  const roots = LIBRARIES[library].ignoresInclude ? regions.flatMap(([region]) => subtreesOf(region)) : [];
  const data = new Map(cells.map(([tail, kind]) => [dotted(tail), kind]));
  for (const root of roots) data.delete(root.join('.'));
  for (const [i, name] of instances.entries()) if (i % 3 < 2) data.set(name.join('.'), (i + 1) % 4);
  const belowInstance = (name) => instances.some((instance) => name.startsWith(`${instance.join('.')}.`));
  const unflagged = (name) =>
    roots.length > 0 &&
    regions.some(([region, kind]) => kind !== 0 && subtreesOf(region).some((root) => root.join('.') === name));
  return [...data]
    .filter(([name]) => !belowInstance(name) && !unflagged(name))
    .map(([name, kind]) => valued(name, kind));
}

/** Sets the world up, and works out by brute force what a manager should see. */
async function build({ subagents, families }) {
  const settings = {
    maxMessageSize: MAX_MESSAGE_SIZE,
    communities: [{ name: 'private', read: 'all', context: CONTEXT }],
  };
  const rig = await createRig(settings, { views: new Map([['all', families]]) });
  const registered = [];
  const sessions = [];
  const data = subagents.map(dataOf);
  for (const [owner, { library, bigEndian, regions }] of subagents.entries()) {
    const session = await rig.open({ library, bigEndian, data: data[owner] });
    sessions.push(session);
    for (const [region, kind] of regions) {
      const isNew = naiveDuplicates(registered, region).length === 0;
      const fields = { ...region, type: PduType.Register, context: CONTEXT, timeout: 0, instance: kind === 0 };
      expect((await session.request('Register', fields)).error).toBe(isNew ? 'noError' : 'duplicateRegistration');
      if (isNew) registered.push({ ...region, owner });
    }
  }
  const visible = data
    .flatMap((varbinds, owner) => varbinds.filter(([name]) => naiveAuthority(registered, oid(name))?.owner === owner))
    .filter(([name]) => naiveIsInView(families, oid(name)))
    .sort(([a], [b]) => compareOids(oid(a), oid(b)));
  return { ...rig, sessions, visible };
}

const successor = (visible, name) =>
  visible.find(([each]) => compareOids(oid(each), oid(name)) > 0) ?? [name, 'EndOfMibView'];
const fits = (varbinds) =>
  communityMessage(1, 'private', { type: SnmpType.Response, requestId: 1, varbinds: varbinds.map(toWire) }).length <=
  MAX_MESSAGE_SIZE;

/** Every kind of walk finds exactly what is authoritative and in view. */
async function checkWalks({ manager, managerWith, visible }, repetitions) {
  expect(await manager.walk(BASE)).toEqual(visible);
  expect(await manager.walk(BASE, repetitions)).toEqual(visible);
  expect(await managerWith({ version: 'v1' }).walk(BASE)).toEqual(visible.filter(([, type]) => type !== 'Counter64'));
}

/** A Get or GetNext of several names gives each its own answer. */
async function checkReads({ manager, managerWith, visible }, asked) {
  const missing = expect.stringMatching(/^NoSuch/);
  expect(await manager.values(...asked)).toEqual(
    asked.map((name) => visible.find(([each]) => each === name)?.[2] ?? missing),
  );
  expect(await manager.getNext(...asked)).toEqual(answered(...asked.map((name) => successor(visible, name))));

  const inV1 = asked.map((name) =>
    successor(
      visible.filter(([, type]) => type !== 'Counter64'),
      name,
    ),
  );
  const ended = inV1.findIndex(([, type]) => type === 'EndOfMibView') + 1;
  expect(await managerWith({ version: 'v1' }).getNext(...asked)).toMatchObject(
    ended ? failed('noSuchName', ended) : answered(...inV1),
  );
}

/** A GetBulk is the longest start of the reply of RFC 3416 4.2.3 that fits. */
async function checkBulk({ manager, visible }, [nonRepeaters, repetitions, asked]) {
  const singles = Math.max(nonRepeaters, 0);
  const expected = asked.slice(0, singles).map((name) => successor(visible, name));
  let row = asked.slice(singles).map((name) => [name]);
  for (let i = 0; i < repetitions && row.some(([, type]) => type !== 'EndOfMibView'); i++) {
    row = row.map(([name]) => successor(visible, name));
    expected.push(...row);
  }
  while (!fits(expected)) expected.pop();
  expect(await manager.getBulk(nonRepeaters, repetitions, ...asked)).toEqual(answered(...expected));
}

const stride = fc.integer({ min: 1, max: 40 });
const bulk = fc.tuple(fc.integer({ min: -1, max: 4 }), fc.integer({ min: -1, max: 20 }), names);

test('walks, Gets, GetNexts and GetBulks agree with the model', { timeout: 90_000 }, () =>
  fc.assert(
    fc.asyncProperty(world, stride, names, bulk, async (shape, repetitions, asked, request) => {
      const built = await build(shape);
      await checkWalks(built, repetitions);
      await checkReads(built, asked);
      await checkBulk(built, request);
      expect([
        ...built.warnings.filter((line) => !line.includes('already registered')),
        ...built.sessions.flatMap(({ harm }) => harm),
      ]).toEqual([]);
      for (const { connection } of built.sessions) connection.close();
    }),
    // Each run starts a master, so the checks share it, the runs are fewer than usual and a failure is not shrunk.
    { endOnFailure: true, numRuns: Number(process.env.RUNS ?? 120) },
  ),
);
