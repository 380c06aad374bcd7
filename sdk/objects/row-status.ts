import { SnmpError } from '../smi/error-status.js';

export type RowState = 'active' | 'notInService' | 'notReady';
export type RowAction = RowState | 'createAndGo' | 'createAndWait' | 'destroy';

/**
 * The state table of RFC 2579. `undefined` is a row that does not exist, or a set that leaves the status out.
 * `complete` says whether the row has every required column once the set's other varbinds are counted.
 */
export function nextRowState(state: RowState | undefined, action: RowAction | undefined, complete: boolean) {
  const waiting: RowState = complete ? 'notInService' : 'notReady';
  switch (action) {
    case 'destroy':
      return undefined;
    case 'createAndGo':
    case 'createAndWait':
      if (state || (action === 'createAndGo' && !complete)) throw new SnmpError('inconsistentValue');
      return action === 'createAndGo' ? 'active' : waiting;
    case 'active':
    case 'notInService':
      if (!state || (state === 'notReady' && !complete)) throw new SnmpError('inconsistentValue');
      return action;
    case 'notReady':
      throw new SnmpError('wrongValue');
    case undefined:
      if (!state) throw new SnmpError('inconsistentName');
      return state === 'notReady' ? waiting : state;
  }
}
