import { endsModule, type Token, tokenize } from './lexer.js';
import { ignoreRest, MACROS, parseType, parseValue } from './parse-definition.js';
import { quoted, type Source } from './source.js';
import type { Name, WrittenModule } from './syntax-tree.js';
import { isText, TokenReader } from './token-reader.js';

/** Words that can stand before `::=` or `OBJECT IDENTIFIER` without being defined there. */
const NEVER_DEFINED = new Set([
  'SYNTAX',
  'WRITE-SYNTAX',
  'IDENTIFIER',
  'STRING',
  'IMPORTS',
  'FROM',
  'DEFINITIONS',
  'SMI',
  'OF',
]);
const TYPE_START = /^(?:[A-Z]|\[)/;

/**
 * Reads every module of a file. Definitions are found first, by how they begin, and then read one by one, so a
 * fault never reaches past the definition that has it.
 */
export function parseModules(source: Source): WrittenModule[] {
  const tokens = tokenize(source);
  const headers = [];
  for (let i = 1; i < tokens.length; i++) {
    const header = isText(tokens[i], 'DEFINITIONS') && headerAt(tokens, i);
    if (header) headers.push(header);
  }
  if (headers.length === 0) source.lose(0, 'this is no MIB: it has no "NAME DEFINITIONS ::= BEGIN"');
  return headers.map(({ name, body }, i, all) => {
    const module: WrittenModule = { name: name.text, source, imports: new Map(), values: [], types: [] };
    parseBody(module, tokens, body, all[i + 1]?.start ?? tokens.length);
    return module;
  });
}

function headerAt(
  tokens: readonly Token[],
  definitions: number,
): { name: Token; start: number; body: number } | undefined {
  const next = tokens.slice(definitions, definitions + 6);
  const begin = Math.max(
    next.findIndex((token) => isText(token, 'BEGIN')),
    isText(next[1], '::=') ? 1 : 0,
  );
  let start = definitions - 1;
  // The name may be followed by an OID.
  if (isText(tokens[start], '}')) {
    while (start > 0 && start > definitions - 200 && !isText(tokens[start], '{')) start--;
    start--;
  }
  const name = tokens[start];
  return begin > 0 && name?.kind === 'word' ? { name, start, body: definitions + begin + 1 } : undefined;
}

function parseBody(module: WrittenModule, tokens: readonly Token[], start: number, limit: number): void {
  const reader = new TokenReader(module.source, tokens, start, limit);
  let from = start;
  let isAssigned = true;
  const finishDefinition = () => {
    parseDefinition(module, new TokenReader(module.source, tokens, from, reader.position));
    from = reader.position;
  };

  while (!reader.done && !isEnd(reader)) {
    const isMacro = reader.sees('MACRO', 1) && reader.sees('::=', 2);
    if (isMacro || reader.sees('IMPORTS') || reader.sees('EXPORTS')) {
      finishDefinition();
      if (reader.skip('IMPORTS')) parseImports(module, reader);
      else if (isMacro) skipMacro(reader);
      else skipExports(reader);
      from = reader.position;
      continue;
    }
    if (beginsDefinition(reader, isAssigned)) {
      finishDefinition();
      isAssigned = false;
    }
    isAssigned ||= reader.sees('::=');
    reader.position++;
  }
  finishDefinition();
  if (reader.done) module.source.warn(reader.at, `module ${quoted(module.name)} has no END; the file may be cut short`);
  const end = reader.at;
  while (!reader.done && !reader.sees('::=')) reader.position++;
  if (!reader.done) module.source.warn(end, 'the definitions after this END belong to no module, and are ignored');
}

function isEnd(reader: TokenReader): boolean {
  return reader.sees('END') && (!reader.peek(1) || endsModule(reader.source.text, reader.at));
}

function skipMacro(reader: TokenReader): void {
  const { at } = reader;
  while (!reader.done && !reader.sees('END')) reader.position++;
  reader.skip('END');
  if (reader.done) reader.source.lose(at, 'this MACRO has no END of its own, so the rest of the module is lost in it');
}

function skipExports(reader: TokenReader): void {
  do reader.position++;
  while (!reader.done && !reader.sees(';') && !reader.sees('IMPORTS') && !endsList(reader));
  if (!reader.skip(';')) reader.source.warn(reader.at, 'EXPORTS has no ";" at its end');
}

/** Whether a list of symbols that lacks its ";" has run into what follows it. */
function endsList(reader: TokenReader): boolean {
  // A macro's name in the list is followed by a comma, by FROM, or where the comma is missing by another such name.
  const isListed =
    [',', ';', 'FROM'].some((text) => reader.sees(text, 2)) ||
    [0, 2].some((ahead) => MACROS.has(reader.peek(ahead)?.text ?? ''));
  return reader.sees('END') || (beginsDefinition(reader, true) && !isListed);
}

/** The macro that is named `ahead` tokens on, in whatever case and with whatever between its two words. */
function macroAt(reader: TokenReader, ahead: number): { macro: string; length: number } | undefined {
  const first = reader.peek(ahead);
  if (first?.kind !== 'word') return undefined;
  if (MACROS.has(first.text)) return { macro: first.text, length: 1 };
  // In lower case it could be the name of an object or a label.
  if (!/^(?:OBJECT|Object|NOTIFICATION|Notification|TRAP|Trap|MODULE|Module)|^object$/.test(first.text))
    return undefined;
  const isOneWord = /[-_]/.test(first.text);
  const length = isOneWord ? 1 : 2;
  const macro = (isOneWord ? first.text : `${first.text}-${reader.peek(ahead + 1)?.text.slice(0, 16)}`)
    .toUpperCase()
    .replace('_', '-');
  // A type may be called `Trap-Type` or `Object-Id`, but is then followed by no clause and no OID.
  const next = ahead + length;
  if (MACROS.has(macro)) return reader.peek(next)?.kind === 'word' ? { macro, length } : undefined;
  const hasValue = reader.sees('{', next) || (reader.sees('::=', next) && (length === 2 || reader.sees('{', next + 1)));
  return macro.startsWith('OBJECT-ID') && hasValue ? { macro: 'OBJECT IDENTIFIER', length } : undefined;
}

function beginsDefinition(reader: TokenReader, isAssigned: boolean): boolean {
  const name = reader.peek();
  if (name?.kind !== 'word' || NEVER_DEFINED.has(name.text)) return false;
  if (macroAt(reader, 1)) return true;
  if (!reader.sees('::=', 1)) return false;
  // `name ::= { ... }` lacks its type, but so would the last word of a clause before the real `::=`.
  return reader.sees('{', 2)
    ? isAssigned && ['}', ';', 'BEGIN'].some((text) => reader.sees(text, -1))
    : reader.peek(2)?.kind !== 'string' && TYPE_START.test(reader.peek(2)?.text ?? '');
}

function parseDefinition(module: WrittenModule, reader: TokenReader): void {
  if (!beginsDefinition(reader, true)) {
    ignoreRest(reader);
    return;
  }
  const name = reader.next();
  if (!/^[a-zA-Z][a-zA-Z\d-]*$/.test(name.text))
    module.source.warn(name.at, `${quoted(name.text)} is not a valid name, but is read as one`);
  if (reader.sees('::=') && !reader.sees('{', 1)) {
    reader.position++;
    module.types.push(parseType(name, reader));
    return;
  }
  const macro = readMacro(reader);
  module.values.push(parseValue(name, macro, reader));
}

function readMacro(reader: TokenReader): string {
  const { at } = reader;
  const { macro, length } = macroAt(reader, 0) ?? { macro: 'OBJECT IDENTIFIER', length: 0 };
  const written = Array.from({ length }, () => reader.next().text).join(' ');
  if (written !== macro) reader.source.warn(at, `this should be written ${macro}`);
  return macro;
}

function parseImports({ source, imports }: WrittenModule, reader: TokenReader): void {
  const symbols: Name[] = [];
  while (!reader.skip(';') || hasMoreImports(reader)) {
    if (reader.done || ((symbols.length === 0 || !macroAt(reader, 1)) && endsList(reader))) {
      source.warn(reader.at, 'IMPORTS has no ";" at its end');
      break;
    }
    const token = reader.next();
    if (!isText(token, 'FROM') || reader.peek()?.kind !== 'word') {
      if (token.kind === 'word') symbols.push(token);
      continue;
    }
    const module = reader.next();
    for (const { text, at } of symbols.splice(0)) {
      const first = imports.get(text) ?? module;
      imports.set(text, first);
      if (first.text !== module.text)
        source.warn(at, `${quoted(text)} is imported twice, and on its own means that of ${quoted(first.text)}`);
    }
    if (reader.sees('{')) while (!reader.done && !reader.skip('}')) reader.position++;
  }
  if (symbols[0]) source.warn(symbols[0].at, `${quoted(symbols[0].text)} is imported from nowhere`);
}

/** Some modules put a ";" after each FROM. */
function hasMoreImports(reader: TokenReader): boolean {
  let ahead = 0;
  while (reader.peek(ahead)?.kind === 'word' && reader.sees(',', ahead + 1)) ahead += 2;
  const hasMore = reader.sees('FROM', ahead + 1) && !reader.sees('IMPORTS');
  if (hasMore) reader.source.warn(reader.at, 'IMPORTS goes on after its ";"');
  return hasMore;
}
