import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';
import { OperatorError } from '../../../master/operator-error.js';

/** A new one for each test. */
export let folder;
beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'agentxd-config-'));
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await rm(folder, { recursive: true });
});

export const parse = (text) => parseConfig(text, join(folder, 'a.yaml'));
/** The text starts at line 2. */
export const withListen = (text) => parse(`listen: 161\n${text}\n`);

/** The lines of the error, without the file's name. */
export async function faults(loading) {
  const error = await loading.then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(OperatorError);
  return error.message.replaceAll(`${folder}/a.yaml:`, '').replaceAll(folder, 'DIR').split('\n');
}
