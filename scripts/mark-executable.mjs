// tsc writes no execute bit, and npx adds one only when it first links a folder, not after the folder is built anew.
import { chmodSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const { bin } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
for (const command of Object.values(bin)) chmodSync(new URL(command, root), 0o755);
