import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const PACKAGE = fileURLToPath(new URL('../../..', import.meta.url));

/** A project with these files that has the built package installed. */
export function project(files) {
  const folder = mkdtempSync(join(tmpdir(), 'agentxd-sdk-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(PACKAGE, join(folder, 'node_modules/agentxd'));
  symlinkSync(join(PACKAGE, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  for (const [name, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function runNode(folder, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, timeout: 25_000 });
  return { status, output: `${stdout}${stderr}` };
}

export function typeCheck(files, settings = {}) {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: ['node'] };
  const tsconfig = JSON.stringify({ compilerOptions: { ...compilerOptions, skipLibCheck: true, ...settings } });
  return runNode(project({ ...files, 'tsconfig.json': tsconfig }), join(PACKAGE, 'node_modules/typescript/bin/tsc'));
}
