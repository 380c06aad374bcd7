import type { Source } from './source.js';

const anyOf = (...patterns: RegExp[]) => new RegExp(`^(?:${patterns.map(({ source }) => source).join('|')})`);

/**
 * What may follow the second `--` of a line if the author meant that to end the comment, as RFC 2578 3.4 says it does.
 * No pattern may match one text in two ways, or it would take exponential time.
 */
const CODE = anyOf(
  /[()|\s]*[{},;][{}(),;|\s]*(?:$|--)/,
  /[{},;\s]*(?:[\w-]+\s*\(\s*-?\d+\s*\)[\s,}]*)+(?:$|--|::=|[A-Z-]{5,}\s)/,
  /(?:\{\s*)?(?:[\w()-]+\s+)*(?:\d+|[\w-]+\(\d+\))\s*\}/,
  /(?:\}\s*)?(?:[\w-]+\s+){0,3}::=\s*(?:$|[{\dA-Z])/,
  /(?:[\w-]+\s+)?(?:OBJECT|NOTIFICATION|TRAP|MODULE)-(?:TYPE|IDENTITY|GROUP|COMPLIANCE)\s*(?:$|--|[A-Z-]{5,}\s)/,
  /(?:[\w-]+\s+)?OBJECT\s+IDENTIFIER\s*(?:$|--)/,
  /(?:SYNTAX|(?:MAX-)?ACCESS|STATUS|INDEX|AUGMENTS|DEFVAL|FROM|OBJECTS|VARIABLES|ENTERPRISE)\s+[\w{]/,
  /(?:DESCRIPTION|UNITS)\s*(?:"|$)/,
  /(?:IMPORTS|BEGIN|END)$/,
  /[a-z][\w-]*\s*[,}]\s*(?:$|--)/,
  /(?:[\w-]+\s*,\s*)*[\w-]+\s+FROM\s+[A-Z]/,
);
/** Where a value is due, so little as a number or a single word is code. */
const VALUE = anyOf(/\d[\d\s]*(?:$|--)/, /(?:OCTET STRING|[\w-]+)\s*(?:$|--|[({])/);
const WHOLE_ASSIGNMENT = /^[\w-]+\s+OBJECT\s+IDENTIFIER\s*::=\s*\{[^{}]*\}/;
const MAX_CODE = 200;

/**
 * Where the comment that begins at `start` ends. Most authors take a comment to run to the end of its line, and some
 * rely on a second `--` to end it.
 */
export function endOfComment(source: Source, start: number, lineEnd: number, isValueDue: boolean): number {
  const line = source.text.slice(start + 2, lineEnd);
  const close = /--+\s*/.exec(line);
  if (!close) return lineEnd;
  const restAt = close.index + close[0].length;
  const rest = line.slice(restAt, restAt + MAX_CODE).trimEnd();
  const end = start + 2 + restAt;
  // `-- -- name ...` and `---- name ...` are mostly lines that were commented out twice.
  const isEmpty = line.slice(0, close.index).trim() === '';
  if (!CODE.test(rest) && !(isValueDue && VALUE.test(rest))) return lineEnd;
  if (!isEmpty) return end;
  const isCode = WHOLE_ASSIGNMENT.test(rest);
  source.warn(end, `this follows a doubled "--", and is read as ${isCode ? 'code' : 'part of the comment'}`);
  return isCode ? end : lineEnd;
}
