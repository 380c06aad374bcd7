// Writes the JSON Schema of the configuration from the type `Settings`.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';

export const SCHEMA_FILE = new URL('../packaging/agentxd.schema.json', import.meta.url);

export function schemaText() {
  const path = fileURLToPath(new URL('../master/embed/settings.ts', import.meta.url));
  const generator = createGenerator({ path, expose: 'none', topRef: false, skipTypeCheck: true });
  const { definitions: _, ...schema } = generator.createSchema('Settings');
  return `${JSON.stringify(withoutRepeats({ ...schema, title: 'agentxd', required: ['listen'] }), null, 2)}\n`;
}

/** Each section is spelt out where it first occurs, and referred to elsewhere. */
function withoutRepeats(node, pointer = '#', seen = new Map()) {
  if (typeof node !== 'object') return node;
  if (node.type === 'object') {
    const text = JSON.stringify(node);
    if (seen.has(text)) return { $ref: seen.get(text) };
    seen.set(text, pointer);
  }
  const parts = Object.entries(node).map(([key, part]) => [key, withoutRepeats(part, `${pointer}/${key}`, seen)]);
  return Array.isArray(node) ? parts.map(([, part]) => part) : Object.fromEntries(parts);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SCHEMA_FILE, schemaText());
