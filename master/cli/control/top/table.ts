import { labelValue } from '../../../metrics/statistics.js';
import { duration, upTime } from '../text.js';
import type { Reading, Row } from './rows.js';

interface Column {
  readonly title: string;
  readonly width: number;
  /** On a narrow terminal, the lowest goes first. */
  readonly worth: number;
  cell(row: Row): string;
}

const COLUMNS: readonly Column[] = [
  { title: 'REQ/S', width: 6, worth: 9, cell: (row) => rate(row.rate) },
  { title: 'P50', width: 6, worth: 5, cell: (row) => duration(row.p50) },
  { title: 'P95', width: 6, worth: 2, cell: (row) => duration(row.p95) },
  { title: 'P99', width: 6, worth: 8, cell: (row) => duration(row.p99) },
  { title: 'QUEUE', width: 5, worth: 6, cell: (row) => count(row.queue) },
  { title: 'TIMEOUTS', width: 8, worth: 7, cell: (row) => count(row.timeouts) },
  { title: 'ERRORS', width: 6, worth: 4, cell: (row) => count(row.errors) },
  { title: 'TOTAL', width: 6, worth: 1, cell: (row) => count(row.requests) },
  { title: 'KIND', width: 6, worth: 3, cell: (row) => (row.isPresent ? row.kind : 'gone') },
];
const LEAST_NAME_WIDTH = 15;

export function summary({ snapshot, seconds, rate: perSecond }: Reading): string {
  const span = seconds === undefined ? 'since start' : `in the last ${seconds.toFixed(1)} s`;
  const { upMs, pending, authenticationFailures } = snapshot;
  return `${rate(perSecond)} requests/s ${span}, ${pending} open, ${count(authenticationFailures)} auth failures, up ${upTime(upMs / 1000)}`;
}

/** The titles, and a line for each row. The name comes last, where no width of its characters can shift a column. */
export function table(rows: readonly Row[], width = Number.POSITIVE_INFINITY): string[] {
  let columns = COLUMNS;
  const nameWidth = () => columns.reduce((left, column) => left - column.width - 1, width - 1);
  while (columns.length > 1 && nameWidth() < LEAST_NAME_WIDTH) {
    const least = Math.min(...columns.map(({ worth }) => worth));
    columns = columns.filter(({ worth }) => worth > least);
  }
  const line = (cell: (column: Column) => string, name: string) =>
    `${columns.map((column) => cell(column).padStart(column.width)).join(' ')}  ${shortened(name, nameWidth())}`;
  return [
    line(({ title }) => title, 'SUBAGENT'),
    ...rows.map((row) => line(({ cell }) => cell(row), labelValue(row.name))),
  ];
}

/** Keeps both ends, since similar names differ at the end. */
function shortened(name: string, width: number): string {
  const characters = [...name];
  if (characters.length <= width || width < 3) return name;
  const tail = Math.floor(width / 2);
  return `${characters.slice(0, width - tail - 1).join('')}…${characters.slice(-tail).join('')}`;
}

function count(value: number): string {
  if (value < 99_999.5) return value.toFixed(0);
  const power = Math.floor(Math.log10(value / 0.9995) / 3);
  return `${(value / 1000 ** power).toPrecision(3)}${' kMGTP'[power]}`;
}

function rate(value: number): string {
  return value > 0 && value < 9.995 ? value.toFixed(value < 1 ? 2 : 1) : count(value);
}
