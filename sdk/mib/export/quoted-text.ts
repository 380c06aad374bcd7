// RFC 2578 3.1.1: a string has displayable ASCII only, and no way to escape a quote.

const WIDTH = 72;
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/["‘’‚“”„]/g, "'"],
  [/[‐-―−]/g, '-'],
  [/°/g, 'deg'],
  [/μ/g, 'u'],
  [/ß/g, 'ss'],
];

/** Latin letters lose their accents. What has no spelling in ASCII is kept as its code point. */
export function toAscii(text: string): string {
  const plain = text
    .replace(/\r\n?/g, '\n')
    .normalize('NFKD')
    .replace(/(?<=[a-z])\p{M}+/giu, '')
    .normalize('NFC');
  return SPELLINGS.reduce((result, [pattern, spelling]) => result.replace(pattern, spelling), plain).replace(
    /[^\t\n -~]/gu,
    (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}>`,
  );
}

/** A clause whose string is on the keyword's line. */
export function shortText(keyword: string, text: string): string {
  return `${keyword} "${toAscii(text).trim().replace(/\s+/g, ' ')}"`;
}

/** The lines of a clause whose string follows the keyword, wrapped. */
export function longText(keyword: string, text: string): string[] {
  const lines = `"${toAscii(text).trim()}"`.split('\n').flatMap((line) => wrap(line.trimEnd()));
  return [keyword, ...lines.map((line, i) => line && `${i === 0 ? '    ' : '     '}${line}`)];
}

function wrap(line: string): string[] {
  const lines = [''];
  for (const word of line.match(/\s*\S+/g) ?? []) {
    const last = lines.at(-1) as string;
    if (last !== '' && last.length + word.length > WIDTH - 9) lines.push(word.trimStart());
    else lines[lines.length - 1] = last + word;
  }
  return lines;
}
