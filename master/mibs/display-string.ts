const MAX_BYTES = 255;

/** Cuts text to the size of a DisplayString, never in the middle of a character. */
export function displayString(text: string): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_BYTES)).read);
}
