// All text from a MIB reaches generated code through this file, as a string, a key or a comment.

const WIDTH = 120;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export function quote(text: string): string {
  const escaped = text.replace(/[^ -~]|['\\]/g, (character) =>
    `'\\`.includes(character) ? `\\${character}` : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `'${escaped}'`;
}

/** Only in brackets is `__proto__` an ordinary key. */
export function key(name: string): string {
  return name === '__proto__' ? `[${quote(name)}]` : IDENTIFIER.test(name) ? name : quote(name);
}

export function member(object: string, name: string): string {
  return IDENTIFIER.test(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

/** TSDoc with its line end, or nothing. No text can close it, or be a tag or a directive in it. */
export function comment(text: string | undefined, indent: string): string {
  const lines = (text ?? '')
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) =>
      line
        .replace(/[\p{C}\s]+/gu, ' ')
        .trim()
        .replaceAll('*/', '*\\/')
        .replaceAll('@', '\\@'),
    )
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  if (lines === '') return '';
  if (!lines.includes('\n')) return `${indent}/** ${lines} */\n`;
  const body = lines.split('\n').map((line) => `${indent} * ${line}`.trimEnd());
  return `${indent}/**\n${body.join('\n')}\n${indent} */\n`;
}

/** Data as an expression, on one line where that fits. Keys whose value is undefined are left out. */
export function literal(
  value: unknown,
  indent = '',
  descriptions?: ReadonlyMap<unknown, string | undefined>,
  used = indent.length,
): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return `new Date(${quote(value.toISOString())})`;
  if (value instanceof Uint8Array)
    return `new Uint8Array(${value.some(Boolean) ? `[${value.join(', ')}]` : value.length})`;

  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const items = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([name, each]) => {
      const head = isList ? '' : `${key(name)}: `;
      const code = head + literal(each, inner, descriptions, inner.length + head.length);
      return { code, doc: comment(descriptions?.get(each), inner) };
    });
  const joined = items.map(({ code }) => code).join(', ');
  const line = isList ? `[${joined}]` : `{ ${joined} }`;
  if (used + line.length < WIDTH && !line.includes('\n') && items.every(({ doc }) => !doc)) return line;
  const body = items.map(({ code, doc }) => `${doc}${inner}${code},\n`).join('');
  return isList ? `[\n${body}${indent}]` : `{\n${body}${indent}}`;
}
