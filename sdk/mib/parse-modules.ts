import { type Token, tokenize } from './lexer.js';
import { ignoreRest, MACROS, parseType, parseValue } from './parse-definition.js';
import { quoted, type Source } from './source.js';
import type { Name, WrittenModule } from './syntax-tree.js';
import { isText, TokenReader } from './token-reader.js';

/** Words that can stand before `::=` or `OBJECT IDENTIFIER` without being defined there. */
const NEVER_DEFINED = new Set(['SYNTAX', 'WRITE-SYNTAX', 'IDENTIFIER', 'STRING', 'IMPORTS', 'FROM', 'DEFINITIONS']);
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
  if (headers.length === 0) source.error(0, 'this is no MIB: it has no "NAME DEFINITIONS ::= BEGIN"');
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
  const begin = tokens.slice(definitions, definitions + 6).findIndex((token) => isText(token, 'BEGIN'));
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
      else while (!reader.done && !reader.skip(isMacro ? 'END' : ';')) reader.position++;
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
}

/** END may also be a label, or a word of a string that has quotes in it. */
function isEnd(reader: TokenReader): boolean {
  if (!reader.sees('END') || reader.sees('(', 1)) return false;
  return (
    /(?:^|[\n};])[ \t]*$/.test(reader.source.text.slice(Math.max(reader.at - 200, 0), reader.at)) || !reader.peek(1)
  );
}

function beginsDefinition(reader: TokenReader, isAssigned: boolean): boolean {
  const name = reader.peek();
  const next = reader.peek(1);
  if (name?.kind !== 'word' || !next || next.kind === 'string' || NEVER_DEFINED.has(name.text)) return false;
  if (MACROS.has(next.text) || (reader.sees('OBJECT', 1) && reader.sees('TYPE', 2))) return true;
  if (next.text.toUpperCase() === 'OBJECT' && reader.peek(2)?.text.toUpperCase() === 'IDENTIFIER')
    return reader.sees('::=', 3);
  if (next.text === 'OBJECT-IDENTIFIER') return reader.sees('::=', 2);
  if (next.text !== '::=') return false;
  // `name ::= { ... }` lacks its type, but so would the last word of a clause before the real `::=`.
  return reader.sees('{', 2)
    ? isAssigned && isText(reader.peek(-1), '}')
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
  if (MACROS.has(reader.peek()?.text ?? '')) return reader.next().text;
  if (reader.skip('OBJECT', 'IDENTIFIER')) return 'OBJECT IDENTIFIER';
  const macro = reader.skip('OBJECT', 'TYPE') ? 'OBJECT-TYPE' : 'OBJECT IDENTIFIER';
  while (macro === 'OBJECT IDENTIFIER' && !reader.sees('::=')) reader.position++;
  reader.source.warn(at, `this should be written ${macro}`);
  return macro;
}

function parseImports({ source, imports }: WrittenModule, reader: TokenReader): void {
  const symbols: Name[] = [];
  // A macro's name in the list is followed by a comma, by FROM, or where the comma is missing by another such name.
  const isListed = () =>
    reader.sees(',', 2) ||
    reader.sees('FROM', 2) ||
    MACROS.has(reader.peek(2)?.text ?? '') ||
    MACROS.has(reader.peek()?.text ?? '');
  while (!reader.skip(';')) {
    if (
      reader.done ||
      reader.sees('END') ||
      (beginsDefinition(reader, true) &&
        !isListed() &&
        (symbols.length === 0 || !MACROS.has(reader.peek(1)?.text ?? '')))
    ) {
      source.warn(reader.at, 'IMPORTS has no ";" at its end');
      break;
    }
    const token = reader.next();
    const module = isText(token, 'FROM') && reader.peek()?.kind === 'word' ? reader.next() : undefined;
    if (module) for (const { text } of symbols.splice(0)) imports.set(text, imports.get(text) ?? module);
    if (module && reader.sees('{')) while (!reader.done && !reader.skip('}')) reader.position++;
    if (!module && token.kind === 'word') symbols.push(token);
  }
  if (symbols[0]) source.warn(symbols[0].at, `${quoted(symbols[0].text)} is imported from nowhere`);
}
