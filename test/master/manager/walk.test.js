import { expect, test } from 'vitest';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { column, integer } from '../../support/varbinds.js';
import { collect, managerOf, scriptedAgent } from './scripted-peer.js';

const CELLS = column('1.3.1', 9);
const NAMES = CELLS.map(([name]) => name);

/** Serves CELLS, after which the MIB ends. */
function serve({ type, index, varbinds }, isV1) {
  const asked = varbinds[0].name.join('.');
  const count = type === SnmpType.GetBulk ? index : 1;
  const found = CELLS.filter(([name]) => (type === SnmpType.Get ? name === asked : name > asked)).slice(0, count);
  if (found.length === count) return { varbinds: found };
  if (isV1) return { error: 2, index: 1 };
  return {
    varbinds: [...found, [found.at(-1)?.[0] ?? asked, type === SnmpType.Get ? 'NoSuchObject' : 'EndOfMibView']],
  };
}

async function walked(script, root, version) {
  const { address, requests } = await scriptedAgent(script);
  const readings = await collect(managerOf({ address, version }).walk(root));
  return { names: readings.map(({ oid }) => oid), requests };
}

test.each(
  ['v1', 'v2c'].flatMap((version) => [
    [version, '1.3.1', NAMES],
    [version, '1', NAMES],
    [version, '1.3.1.4', ['1.3.1.4']],
    [version, '1.3.1.9', ['1.3.1.9']],
    [version, '1.3.0', []],
    [version, '1.3.2', []],
  ]),
)('a %s walk of %s gives its instances and no exception', async (version, root, expected) => {
  const { names, requests } = await walked((pdu) => serve(pdu, version === 'v1'), root, version);
  expect(names).toEqual(expected);
  expect(requests[0].type).toBe(version === 'v1' ? SnmpType.GetNext : SnmpType.GetBulk);
});

test.each([
  ['tooBig', { error: 1, varbinds: [] }],
  ['an empty answer', { varbinds: [] }],
])('after %s a walk asks for less, and at last uses GetNext', async (_, refusal) => {
  const { names, requests } = await walked((pdu) => (pdu.type === SnmpType.GetBulk ? refusal : serve(pdu)), '1.3.1');
  expect(names).toEqual(NAMES);
  expect(requests.slice(0, 6).map(({ index }) => index)).toEqual([10, 5, 2, 1, 0, 0]);
});

test.each([
  [{ error: 1, varbinds: [] }, { status: 'tooBig' }],
  [
    { error: 5, index: 1 },
    { status: 'genErr', blame: '1.3.1' },
  ],
  [{ varbinds: [] }, { code: 'protocol' }],
  [{ varbinds: [integer('1.3.1.1')] }, { code: 'protocol' }],
  [{ varbinds: [integer('1.3.1.2'), integer('1.3.1.1')] }, { code: 'protocol' }],
  [{ varbinds: [integer('1.3.1.2'), integer('1.2')] }, { code: 'protocol' }],
])('an agent that always answers %j fails the walk', async (answer, error) => {
  await expect(walked(() => answer, '1.3.1')).rejects.toMatchObject(error);
});

test('a walk asks only for what is taken, and an abort ends it within a batch', async () => {
  const { address, requests } = await scriptedAgent((pdu) => serve(pdu));
  const controller = new AbortController();
  const walk = managerOf({ address }).walk('1.3.1', { maxRepetitions: 3, signal: controller.signal });
  await walk.next();
  controller.abort('enough');
  await expect(walk.next()).rejects.toBe('enough');
  expect(requests.map(({ index }) => index)).toEqual([3]);
});
