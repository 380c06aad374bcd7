import { compileSyntax, type SyntaxDeclaration } from '../../sdk/smi/declared-syntax.js';
import type { Fields } from '../../sdk/smi/table-index.js';
import { ValueType } from '../../sdk/smi/varbind.js';
import type { StoredRow } from '../datastore/row-table.js';
import type { StoredTable } from './stored-table.js';

const STATUSES = ['active', 'notInService', 'notReady'];
/** Only the configuration file gives these, and nothing else checks them. */
const NEVER_STORED = ['credentials', 'deny', 'destination', 'secret', 'configured'];

/** Whether a manager could have made these rows from the state file. May throw instead of returning false. */
export function areSound<Row extends StoredRow>(rows: readonly Row[], table: StoredTable<Row>): boolean {
  const { index, columns, augmentation, initial = {} } = table;
  const declared = [
    ...index.map((part) => [part.name, part] as const),
    ...Object.entries({ ...columns, ...augmentation?.columns }),
  ] as [string, SyntaxDeclaration & { default?: unknown; optional?: boolean }][];

  const fits = (row: Row, name: string, field: (typeof declared)[number][1]) => {
    const value = (row as Fields)[name];
    const mayComeLater = row.status === 'notReady' && field.default === undefined && !(name in initial);
    if (value === undefined) return field.optional || mayComeLater;
    const syntax = compileSyntax(field, () => 0);
    const wire = syntax.encode(value);
    // The syntax also takes a string for bytes, which those who use the row do not.
    return (
      syntax.type !== ValueType.OctetString || value === field.default || typeof syntax.decode(wire) === typeof value
    );
  };
  return rows.every((row) => {
    if (!STATUSES.includes(row.status) || NEVER_STORED.some((name) => name in row)) return false;
    if (!declared.every(([name, field]) => fits(row, name, field))) return false;
    table.revise?.(row, row, {});
    return table.isSound?.(row) ?? true;
  });
}
