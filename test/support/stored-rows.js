import { ENGINE_ID } from './v3-rig.js';

// Names the cells of the engine's read-create tables.

const ACTIONS = { active: 1, notInService: 2, notReady: 3, createAndGo: 4, createAndWait: 5, destroy: 6 };
const STORAGE = { other: 1, volatile: 2, nonVolatile: 3, permanent: 4, readOnly: 5 };
const OID_COLUMNS = ['cloneFrom', 'authProtocol', 'privProtocol', 'domain'];

const implied = (text) => [...Buffer.from(text)].join('.');
const sized = (text) => [Buffer.byteLength(text), ...Buffer.from(text)].join('.');

function varbindOf(name, column, given) {
  const value = { status: ACTIONS, storage: STORAGE }[column]?.[given] ?? given;
  if (typeof value === 'number') return [name, 'Integer', value];
  return [name, OID_COLUMNS.includes(column) ? 'ObjectIdentifier' : 'OctetString', value.toString('latin1')];
}

/** `columns` are named in order from number `first`. A row has `cell(column)`, and `with(values)` for a set. */
function table(entry, first, columns, indexOf) {
  const names = columns.split(' ');
  const rowAt = (...index) => {
    const cell = (column) => `${entry}.${first + names.indexOf(column)}.${indexOf(...index)}`;
    const varbinds = (values) =>
      Object.entries(values).map(([column, value]) => varbindOf(cell(column), column, value));
    return { cell, with: varbinds };
  };
  return Object.assign(rowAt, { entry });
}

export const userRow = table(
  '1.3.6.1.6.3.15.1.2.2.1',
  3,
  'securityName cloneFrom authProtocol authKey ownAuthKey privProtocol privKey ownPrivKey public storage status',
  (name, engineId = ENGINE_ID) => `${sized(engineId)}.${sized(name)}`,
);
export const memberRow = table(
  '1.3.6.1.6.3.16.1.2.1',
  3,
  'group storage status',
  (model, name) => `${model}.${sized(name)}`,
);
export const ruleRow = table(
  '1.3.6.1.6.3.16.1.4.1',
  4,
  'match read write notify storage status',
  (group, context, model, level) => `${sized(group)}.${sized(context)}.${model}.${level}`,
);
export const familyRow = table(
  '1.3.6.1.6.3.16.1.5.2.1',
  3,
  'mask type storage status',
  (view, subtree) => `${sized(view)}.${subtree.split('.').length}.${subtree}`,
);
export const communityRow = table(
  '1.3.6.1.6.3.18.1.1.1',
  2,
  'name securityName contextEngineId context tag storage status',
  implied,
);
export const addressRow = table(
  '1.3.6.1.6.3.12.1.2.1',
  2,
  'domain address timeout retries tags params storage status',
  implied,
);
export const addressExtension = table('1.3.6.1.6.3.18.1.2.1', 1, 'mask maxMessageSize', implied);
export const paramsRow = table('1.3.6.1.6.3.12.1.3.1', 2, 'version model securityName level storage status', implied);
export const notifyRow = table('1.3.6.1.6.3.13.1.1.1', 2, 'tag type storage status', implied);
export const profileRow = table('1.3.6.1.6.3.13.1.2.1', 1, 'profile storage status', implied);
export const filterRow = table(
  '1.3.6.1.6.3.13.1.3.1',
  2,
  'mask type storage status',
  (profile, subtree) => `${sized(profile)}.${subtree}`,
);
export const proxyRow = table(
  '1.3.6.1.6.3.14.1.2.1',
  2,
  'type contextEngineId context paramsIn target tag storage status',
  implied,
);

export const UDP_DOMAIN = '1.3.6.1.6.1.1';

/** Sets some cells of a row, and resolves to `noError` or to the error and the column that it names. */
export async function change(manager, row, values) {
  const { status, index } = await manager.set(...row.with(values));
  return index === 0 ? status : `${status} at ${Object.keys(values)[index - 1]}`;
}

/** The label of a row's status, or `absent`. */
export async function stateOf(manager, row) {
  const [value] = await manager.values(row.cell('status'));
  return Object.keys(ACTIONS)[value - 1] ?? 'absent';
}

/** The values that make a copy of a user. */
export const cloneOf = (name, status = 'createAndGo') => ({ status, cloneFrom: userRow(name).cell('securityName') });
