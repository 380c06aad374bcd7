// Writes the JSON Schema of the configuration from the type `Settings`.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';

export const SCHEMA_FILE = new URL('../packaging/agentxd.schema.json', import.meta.url);

export function schemaText() {
  const path = fileURLToPath(new URL('../master/embed/settings.ts', import.meta.url));
  const generator = createGenerator({ path, expose: 'none', topRef: false, skipTypeCheck: true });
  const { definitions: _, ...schema } = generator.createSchema('Settings');
  return `${JSON.stringify({ ...schema, title: 'agentxd', required: ['listen'] }, null, 2)}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SCHEMA_FILE, schemaText());
