import {
  Composer,
  CST,
  type Document,
  type ErrorCode,
  isCollection,
  isScalar,
  Lexer,
  LineCounter,
  Parser,
  visit,
  type YAMLError,
} from 'yaml';
import { type Refusal, refusal } from './faults.js';

export const MAX_DEPTH = 64;
export const TOO_DEEP = `values are nested more than ${MAX_DEPTH} deep; flatten them`;

/** The library needs about 1 kB for each, so a dense file is stopped before it is built. */
const MAX_SCALARS_AND_COMMAS = 200_000;

export interface Syntax {
  /** Absent if the text has nothing but comments. */
  readonly document: Document.Parsed | undefined;
  lineOf(offset: number): number;
}

const QUOTE_IT = 'put text that has YAML punctuation in quotes';
const INDENTATION = 'the indentation is wrong; line up the keys of a section and the dashes of a list';
const NOT_A_KEY = 'a key is malformed or out of line; write "key: value", lined up with the keys beside it';

// The library's own messages quote the source, which may be a secret, so none of them is passed on.
const MESSAGES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts no valid escape; double it, or use single quotes',
  BAD_INDENT: INDENTATION,
  BAD_SCALAR_START: 'a value starts with a character that YAML reserves; put the value in quotes',
  BLOCK_AS_IMPLICIT_KEY: `a key follows a value; check the indentation of this line and the next, and ${QUOTE_IT}`,
  BLOCK_IN_FLOW: `a comma is missing between [ ] or { }; add it, or ${QUOTE_IT}`,
  MISSING_CHAR: `a colon, comma, dash or space is missing; add it, or ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: NOT_A_KEY,
  TAB_AS_INDENT: 'a tab is used as indentation; indent with spaces',
};

/** Slips that the library's error code would describe badly, told by the look of the line. */
const KNOWN_SLIPS: readonly [RegExp, string][] = [
  [/^\s*```/, 'this is a Markdown code fence; remove the lines with ```'],
  [/^\s*\/[/*]/, 'this is not a YAML comment; start comments with "#"'],
  [/\w:\[[\da-f]*:|\]:\d/i, 'YAML takes these brackets for a list; put the address in quotes, as in "udp6:[::]:161"'],
];

/** Parses one YAML document and leaves every scalar as text. Refuses at the first error: the rest follow from it. */
export function parseSyntax(text: string): Syntax {
  const lines = new LineCounter();
  const lineOf = (offset: number) => lines.linePos(offset).line;
  // Keys are compared later, where it is known which of them ignore case and which may be secret.
  const composer = new Composer({ schema: 'failsafe', merge: false, resolveKnownTags: false, uniqueKeys: false });
  let document: Document.Parsed | undefined;
  for (const each of composer.compose(tokenize(text, lines), true, text.length)) {
    const { contents, errors, range } = each;
    const isEmpty = !contents || contents.range[0] === contents.range[1];
    if (document && !isEmpty) {
      throw refusal(lineOf(range[0]), 'a second YAML document starts here; remove the "---" or "..." between the two');
    }
    if (errors.length > 0) throw explain(each, text, lineOf);
    if (!isEmpty) document = each;
  }
  return { document, lineOf };
}

/** Drives the parser by hand to stop absurd input before it overflows the stack or the heap. */
function* tokenize(text: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  const refuse = (message: string) => refusal(lines.linePos(parser.offset).line, message);
  let count = 0;
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    if ((lexeme === CST.SCALAR || lexeme === ',') && ++count > MAX_SCALARS_AND_COMMAS) {
      throw refuse('the file has too many values; check that it is the right file');
    }
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return yield* parser.end();
    }
    // The stack also holds the document and the scalar in hand.
    if (parser.stack.length > MAX_DEPTH + 2) throw refuse(TOO_DEEP);
  }
  yield* parser.end();
}

function explain(document: Document.Parsed, text: string, lineOf: Syntax['lineOf']): Refusal {
  const error = document.errors.reduce((first, each) => (each.pos[0] < first.pos[0] ? each : first));
  const line = lineOf(Math.min(error.pos[0], text.trimEnd().length));
  const source = text.split('\n', line).at(-1) ?? '';
  const slip = KNOWN_SLIPS.find(([pattern]) => pattern.test(source));
  if (slip) return refusal(line, slip[1]);
  const opening = findUnclosed(document, text, error);
  if (opening !== undefined) {
    return refusal(lineOf(opening), 'a quote or bracket is not closed; close it, and indent the lines inside it');
  }
  return refusal(line, MESSAGES[error.code] ?? `this is not valid YAML; check the indentation, and ${QUOTE_IT}`);
}

const CLOSERS: Readonly<Record<string, string>> = { '"': '"', "'": "'", '[': ']', '{': '}' };

/** The library reports where it gave up, which may be far below the opening that lacks its end. */
function findUnclosed(document: Document.Parsed, text: string, error: YAMLError): number | undefined {
  if (!/^Missing closing|end with a [\]}]$/.test(error.message)) return undefined;
  let opening: number | undefined;
  visit(document, (_key, node) => {
    if (!isScalar(node) && !(isCollection(node) && node.flow)) return;
    const [start = 0, end = 0] = node.range ?? [];
    const closer = CLOSERS[text.charAt(start)];
    if (closer && start < error.pos[0] && (end - start === 1 || text[end - 1] !== closer)) opening = start;
  });
  return opening;
}
