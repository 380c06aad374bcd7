import { readEach } from './faults.js';
import { dictionary, type Place } from './reader.js';
import { isBlank, type Value } from './yaml-tree.js';

const pairs = dictionary(({ value }, place) => readAnything(value, place));

/** Free-form data for a plugin, with the types of YAML's core schema wherever they lose nothing. */
export async function readOptions(value: Value, place: Place): Promise<Record<string, unknown>> {
  // Unlike assignment, fromEntries makes `__proto__` an ordinary key.
  return Object.fromEntries(await pairs(value, place));
}

function readAnything(value: Value, place: Place): unknown {
  if (value.kind === 'mapping') return readOptions(value, place);
  if (value.kind === 'list') return readEach(value.items, (item) => readAnything(item, place));
  if (isBlank(value)) return null;
  return value.plain ? typePlainText(value.text) : value.text;
}

function typePlainText(text: string): boolean | number | string {
  if (/^(true|True|TRUE)$/.test(text)) return true;
  if (/^(false|False|FALSE)$/.test(text)) return false;
  const number = Number(text);
  // A long ID that ends in zeros would print back as written, but its neighbours would not.
  const isExact = /^-?\d+$/.test(text) ? Number.isSafeInteger(number) : Number.isFinite(number);
  return isExact && String(number) === text ? number : text;
}
