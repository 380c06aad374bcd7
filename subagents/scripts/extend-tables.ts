import type { Call, TypedValue } from '../../sdk/index.js';
import type { Branch, Found } from './branches.js';
import type { Extension } from './extension.js';
import { compareNames, type Name, nameOf, startsWith } from './names.js';
import type { Output } from './output.js';

export const NS_EXTEND_OBJECTS = '1.3.6.1.4.1.8072.1.3.2';
const EXT_ENTRY = nameOf('1.3.6.1.4.1.2021.8.1');

const RUN_ON_READ = 1;
const PERMANENT = 4;
const ACTIVE = 1;

interface Row {
  readonly index: Name;
  readonly extension: Extension;
}

const integer = (value: number): TypedValue => ({ type: 'Integer32', value });
const octets = (value: string | Buffer): TypedValue => ({ type: 'OctetString', value });

/** NET-SNMP-EXTEND-MIB, with `root` in the place of nsExtendObjects. */
export function extendTables(root: Name, extensions: readonly Extension[]): Branch[] {
  const rows = extensions
    .map((extension) => ({ extension, index: [Buffer.byteLength(extension.name), ...Buffer.from(extension.name)] }))
    .sort((a, b) => compareNames(a.index, b.index));
  const config = (id: number, cell: (extension: Extension) => TypedValue) =>
    column([...root, 2, 1, id], rows, ({ extension }) => cell(extension));
  const output = (id: number, cell: (output: Output) => TypedValue) => outputColumn([...root, 3, 1, id], rows, cell);
  return [
    column([...root, 1], [{ index: [0] }], () => integer(rows.length)),
    config(2, ({ command }) => octets(command)),
    config(3, ({ args }) => octets(args)),
    config(4, () => octets('')),
    config(5, ({ cacheTime }) => integer(cacheTime)),
    config(6, ({ isShell }) => integer(isShell ? 2 : 1)),
    config(7, () => integer(RUN_ON_READ)),
    config(20, () => integer(PERMANENT)),
    config(21, () => integer(ACTIVE)),
    output(1, (printed) => octets(printed.line(1))),
    output(2, ({ full }) => octets(full)),
    output(3, ({ lineCount }) => integer(lineCount)),
    output(4, ({ result }) => integer(result)),
    lineColumn([...root, 4, 1, 2], rows),
  ];
}

/** UCD-SNMP-MIB's extTable. */
export function execTable(extensions: readonly Extension[]): Branch[] {
  const rows = extensions.map((extension, i) => ({ extension, index: [i + 1] }));
  if (rows.length === 0) return [];
  return [
    column([...EXT_ENTRY, 1], rows, ({ index: [number = 0] }) => integer(number)),
    column([...EXT_ENTRY, 2], rows, ({ extension }) => octets(extension.name)),
    column([...EXT_ENTRY, 3], rows, ({ extension }) => octets(`${extension.command} ${extension.args}`)),
    outputColumn([...EXT_ENTRY, 100], rows, ({ result }) => integer(result)),
    outputColumn([...EXT_ENTRY, 101], rows, (printed) => octets(printed.line(1))),
    column([...EXT_ENTRY, 102], rows, () => integer(0)),
    column([...EXT_ENTRY, 103], rows, () => octets('')),
  ];
}

/** Not the SDK's table, which loads whole rows: here only the cell that is asked for may run its script. */
function column<R extends { readonly index: Name }>(
  root: Name,
  rows: readonly R[],
  cell: (row: R, call: Call) => TypedValue | Promise<TypedValue | undefined>,
): Branch {
  return {
    root,
    async get(name, call) {
      const index = name.slice(root.length);
      const row = rows.find((each) => compareNames(each.index, index) === 0);
      return row && cell(row, call);
    },
    async next(name, call) {
      const index = name.slice(root.length);
      for (const row of rows) {
        const value = compareNames(row.index, index) > 0 && (await cell(row, call));
        if (value) return { name: [...root, ...row.index], value };
      }
      return undefined;
    },
  };
}

function outputColumn(root: Name, rows: readonly Row[], cell: (output: Output) => TypedValue): Branch {
  const read = async ({ extension }: Row, call: Call) => {
    const output = await extension.output(call);
    return output && cell(output);
  };
  return { ...column(root, rows, read), seconds: longestWait(rows) };
}

function lineColumn(root: Name, rows: readonly Row[]): Branch {
  async function line({ index, extension }: Row, number: number, call: Call): Promise<Found | undefined> {
    const output = await extension.output(call);
    if (!output || number < 1 || number > output.lineCount) return undefined;
    return { name: [...root, ...index, number], value: octets(output.line(number)) };
  }
  return {
    root,
    seconds: longestWait(rows),
    async get(name, call) {
      const index = name.slice(root.length, -1);
      const row = rows.find((each) => compareNames(each.index, index) === 0);
      return row && (await line(row, name.at(-1) ?? 0, call))?.value;
    },
    async next(name, call) {
      const index = name.slice(root.length);
      for (const row of rows) {
        const isInRow = startsWith(index, row.index);
        if (!isInRow && compareNames(row.index, index) < 0) continue;
        const found = await line(row, isInRow ? (index[row.index.length] ?? 0) + 1 : 1, call);
        if (found) return found;
      }
      return undefined;
    },
  };
}

function longestWait(rows: readonly Row[]): number {
  return Math.max(1, ...rows.map(({ extension }) => extension.wait));
}
