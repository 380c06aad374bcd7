import { isUtf8 } from 'node:buffer';

/** Makes text of the kernel's bytes, which are held as Latin-1. What is no printable UTF-8 becomes `\xNN`. */
export function displayed(raw: string, maxBytes = 255): string {
  if (raw.length <= maxBytes && /^[ -~]*$/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  const escaped = (byte: string) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const text = isUtf8(bytes) ? bytes.toString().replace(/\p{Cc}/gu, escaped) : raw.replace(/[^ -~]/g, escaped);
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}

export function matcher(patterns: readonly string[]): (name: string) => boolean {
  const sources = patterns.map((pattern) =>
    pattern
      .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
      .replaceAll('?', '.')
      .replace(/\*+/g, '.*'),
  );
  const expression = new RegExp(`^(?:${sources.join('|')})$`, 'su');
  return (name) => expression.test(name);
}
