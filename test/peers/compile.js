import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BINARIES = fileURLToPath(new URL('../../.peers/bin', import.meta.url));

/**
 * Compiles C files, given as URLs, and returns the program's path. The path holds a digest of the files and the
 * flags, so an edit compiles again and nothing else does; list headers too for that reason.
 */
export function compile(name, files, flags = []) {
  const paths = files.map((file) => fileURLToPath(file));
  const digest = createHash('sha256').update(flags.join(' '));
  for (const path of paths) digest.update(readFileSync(path));
  const program = join(BINARIES, `${name}-${digest.digest('hex').slice(0, 12)}`);
  if (existsSync(program)) return program;

  mkdirSync(BINARIES, { recursive: true });
  const unfinished = `${program}.${process.pid}`;
  const sources = paths.filter((path) => path.endsWith('.c'));
  const args = ['-O2', '-Wall', '-o', unfinished, ...sources, ...flags];
  const { error, status, stderr } = spawnSync('cc', args, { encoding: 'utf8' });
  if (error?.code === 'ENOENT')
    throw new Error(`${name} needs a C compiler: install one as cc (Debian: gcc libc6-dev).`);
  if (status !== 0) throw new Error(`${name} does not compile:\n${error?.message ?? stderr}`);
  renameSync(unfinished, program);
  return program;
}
