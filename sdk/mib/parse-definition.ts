import { MAX_OID_LENGTH, MAX_SUBID } from '../smi/oid.js';
import type { Token } from './lexer.js';
import { parseSyntax, parseTypeName } from './parse-syntax.js';
import { Fault, quoted } from './source.js';
import type { Arc, Clauses, Name, TypeDefinition, ValueDefinition } from './syntax-tree.js';
import type { TokenReader } from './token-reader.js';

/** Those whose clauses are not needed, and may repeat. */
const LOOSE_MACROS = new Set(['MODULE-IDENTITY', 'MODULE-COMPLIANCE', 'AGENT-CAPABILITIES']);
export const MACROS = new Set([
  ...LOOSE_MACROS,
  'OBJECT-TYPE',
  'OBJECT-IDENTITY',
  'NOTIFICATION-TYPE',
  'TRAP-TYPE',
  'OBJECT-GROUP',
  'NOTIFICATION-GROUP',
]);

/** Out of place, such a word shows that another definition, which was not recognised, has begun. */
const LIKE_A_MACRO = /^(?:OBJ|NOTIF|TRAP|MODULE)\w*-[A-Z]|^IDENT/;

const names = (reader: TokenReader) => reader.list(() => reader.name('a name'));

const CLAUSES = new Map<string, (reader: TokenReader) => Clauses>([
  ['SYNTAX', (reader) => ({ syntax: parseSyntax(reader) })],
  ['ACCESS', (reader) => ({ access: reader.take('word', 'an access') })],
  ['MAX-ACCESS', (reader) => ({ access: reader.take('word', 'an access') })],
  ['STATUS', (reader) => ({ status: reader.take('word', 'a status').text.toLowerCase() })],
  ['DESCRIPTION', (reader) => ({ description: parseText(reader) })],
  ['REFERENCE', (reader) => ({ reference: parseText(reader) })],
  ['UNITS', (reader) => ({ units: parseText(reader) })],
  ['DISPLAY-HINT', (reader) => ({ displayHint: parseText(reader) })],
  [
    'INDEX',
    (reader) => ({ index: reader.list(() => ({ implied: reader.skip('IMPLIED'), name: parseTypeName(reader) })) }),
  ],
  ['AUGMENTS', (reader) => ({ augments: names(reader)[0] })],
  ['OBJECTS', (reader) => ({ objects: names(reader) })],
  ['VARIABLES', (reader) => ({ objects: names(reader) })],
  ['NOTIFICATIONS', (reader) => ({ objects: names(reader) })],
  ['DEFVAL', (reader) => ({ defval: reader.braced() })],
  [
    'ENTERPRISE',
    (reader) => ({
      enterprise: reader.sees('{') ? parseArcs(reader) : [{ at: reader.at, name: reader.name('a name') }],
    }),
  ],
]);

const atClause = (reader: TokenReader) =>
  reader.done || reader.sees('::=') || (reader.peek()?.kind === 'word' && CLAUSES.has(reader.peek()?.text ?? ''));

/** `Name ::= ...`, from after the `::=`. */
export function parseType(name: Name, reader: TokenReader): TypeDefinition {
  const clauses = reader.skip('TEXTUAL-CONVENTION')
    ? parseClauses(reader, name)
    : attempt(reader, () => ({ syntax: parseSyntax(reader) }));
  if (!clauses?.syntax) while (!reader.done && !reader.sees('::=')) reader.position++;
  ignoreRest(reader);
  return { name, ...clauses };
}

/** `name MACRO ... ::= value`, from after the macro's name. If its OID is in doubt it gets none, and an error. */
export function parseValue(name: Name, macro: string, reader: TokenReader): ValueDefinition {
  const clauses = LOOSE_MACROS.has(macro) ? skimClauses(reader, name) : parseClauses(reader, name);
  const value =
    clauses &&
    attempt(reader, () => {
      if (!reader.skip('::='))
        throw new Fault(reader.source, name.at, `${quoted(name.text)} has no "::=" with its OID`);
      const found =
        macro === 'TRAP-TYPE'
          ? { arcs: clauses.enterprise, trapNumber: parseSubid(reader) }
          : { arcs: parseArcs(reader) };
      if (!found.arcs) throw new Fault(reader.source, name.at, `${quoted(name.text)} has no ENTERPRISE`);
      ignoreRest(reader);
      return found;
    });
  return { name, macro, ...clauses, ...value };
}

/** Undefined if two definitions seem to have run together. A clause that cannot be read is left out, with an error. */
function parseClauses(reader: TokenReader, name: Name): Clauses | undefined {
  const clauses: Clauses = {};
  const seen = new Set<string>();
  let repeats = 0;
  while (!reader.done && !reader.sees('::=')) {
    const { at, kind, text } = reader.next();
    const keyword = kind === 'word' ? text.toUpperCase() : '';
    const parse = CLAUSES.get(keyword);
    if (!parse) {
      reader.source.warn(
        at,
        `${kind === 'string' ? 'this string' : quoted(text)} belongs to no clause, and is ignored`,
      );
      reader.position--;
      do if (isLikeMacro(reader.next())) return runsOn(reader, name);
      while (!atClause(reader));
      continue;
    }
    if (seen.has(keyword) && ++repeats > 1) return runsOn(reader, name);
    if (seen.has(keyword)) reader.source.warn(at, `${keyword} comes twice, and the last one counts`);
    seen.add(keyword);
    const start = reader.position;
    const clause = attempt(reader, () => parse(reader));
    Object.assign(clauses, clause);
    if (clause) continue;
    reader.position = start;
    while (!atClause(reader)) reader.position++;
  }
  return clauses;
}

function skimClauses(reader: TokenReader, name: Name): Clauses | undefined {
  const clauses: Clauses = {};
  while (!reader.done && !reader.sees('::=')) {
    if (reader.skip('SYNTAX', 'OBJECT', 'IDENTIFIER') || reader.skip('WRITE-SYNTAX', 'OBJECT', 'IDENTIFIER')) continue;
    // The name of a module may look like anything.
    if ((reader.skip('MODULE') || reader.skip('SUPPORTS')) && reader.peek()?.kind === 'word') reader.position++;
    else if (reader.skip('DESCRIPTION') && reader.peek()?.kind === 'string')
      clauses.description ??= reader.peek()?.text;
    else if (!reader.done && !reader.sees('::=') && isLikeMacro(reader.next())) return runsOn(reader, name);
  }
  return clauses;
}

function isLikeMacro({ kind, text }: Token): boolean {
  return kind === 'word' && LIKE_A_MACRO.test(text);
}

function runsOn({ source }: TokenReader, { at, text }: Name): undefined {
  source.lose(at, `${quoted(text)} has no "::=" of its own, and runs on into the next definition`);
}

function parseText(reader: TokenReader): string {
  return reader.take('string', 'a string').text;
}

/** RFC 2578 3.5 */
export function parseArcs(reader: TokenReader): Arc[] {
  const { at } = reader;
  const arcs: Arc[] = [];
  reader.expect('{');
  while (!reader.skip('}')) {
    if (arcs.length === MAX_OID_LENGTH)
      throw new Fault(reader.source, at, `this OID has more than ${MAX_OID_LENGTH} parts`);
    arcs.push(parseArc(reader));
    if (reader.skip('.') || reader.skip(','))
      reader.source.warn(at, 'the parts of an OID should have only spaces between them');
  }
  if (arcs.length === 0) throw new Fault(reader.source, at, 'this OID is empty');
  return arcs;
}

function parseArc(reader: TokenReader): Arc {
  const { at } = reader;
  if (reader.peek()?.kind === 'number') return { at, number: parseSubid(reader) };
  const name = reader.name('a name, a number or "}"');
  if (!reader.skip('(')) return { at, name };
  const number = parseSubid(reader);
  reader.expect(')');
  return { at, name, number };
}

function parseSubid(reader: TokenReader): number {
  const { at, text } = reader.take('number', 'a number');
  const number = Number(text);
  if (text.startsWith('-') || number > MAX_SUBID)
    throw new Fault(reader.source, at, `a sub-identifier is from 0 to ${MAX_SUBID}, not ${quoted(text)}`);
  return number;
}

/** What has a `::=` in it was meant to define something. */
export function ignoreRest(reader: TokenReader): void {
  const first = reader.peek();
  let defines = false;
  for (; !reader.done; reader.position++) defines ||= reader.sees('::=');
  if (!first) return;
  if (defines) reader.source.lose(first.at, `the definition that begins with ${quoted(first.text)} is not understood`);
  else
    reader.source.warn(
      first.at,
      `${first.kind === 'string' ? 'this string' : quoted(first.text)} belongs to no definition, and is ignored`,
    );
}

function attempt<T>(reader: TokenReader, parse: () => T): T | undefined {
  try {
    return parse();
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    reader.source.error(fault.at, fault.message);
    return undefined;
  }
}
