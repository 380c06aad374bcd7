import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { makeHome, removeHome } from '../peers/process.js';

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A temporary folder with these files, until the test ends. */
export function folderWith({ onTestFinished }, files) {
  const folder = makeHome();
  onTestFinished(() => removeHome(folder));
  writeFiles(folder, files);
  return folder;
}
