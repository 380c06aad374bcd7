import { formatOid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import type { Datastore } from './datastore.js';
import type { Configured } from './row-table.js';

export type Tables = keyof Datastore;
export type RowOf<Table extends Tables> = Configured<ReturnType<Datastore[Table]['all']>[number]>;
/** Adds a row that comes from the configuration. */
export type Add = <Table extends Tables>(table: Table, row: RowOf<Table>) => void;

export function familyFields({ subtree, mask, included }: ViewFamily) {
  return { subtree: formatOid(subtree), mask, type: included ? 'included' : 'excluded' } as const;
}
