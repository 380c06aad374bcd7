const MAX_BYTES = 255;

/** Cuts text to the size of a DisplayString, never in the middle of a character. */
export function displayString(text: string): string {
  // By way of bytes, because a slice would keep the whole of a peer's text in memory.
  const bytes = Buffer.alloc(MAX_BYTES);
  return bytes.toString('utf8', 0, bytes.write(text));
}
