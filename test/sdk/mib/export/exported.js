import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { MibCompiler } from '../../../../sdk/mib/compiler.js';
import { exportModule } from '../../../../sdk/mib/export/export-module.js';
import { Recorder } from '../../../../sdk/mib/export/recorder.js';
import { testSubagent } from '../../../../sdk/testing/index.js';
import { copyBaseModules, smilint, snmptranslate } from '../../../peers/mib-checkers.js';
import { makeHome, removeHome } from '../../../peers/process.js';

export const ROOT = '1.3.6.1.4.1.32473.9';
export const get = () => undefined;
export const set = () => {};
export const rows = () => [];

let folder;
// The first run fetches smilint.
beforeAll(() => {
  folder = makeHome();
  copyBaseModules(folder);
}, 300_000);
afterAll(() => removeHome(folder));

/**
 * Expects a module to pass smilint at level 3, and Net-SNMP and our compiler to agree on it without complaint.
 * Returns its `nodes` by name, and as `remarks` the names of smilint's lesser warnings.
 */
export async function checked(module, text) {
  const file = join(folder, module);
  writeFileSync(file, text);
  const lint = smilint(folder, module);
  // smilint says this of every index that is an OID, and the SMI has no way to answer it.
  expect(lint.filter((line) => !/^\[[4-6]\]|should but cannot have a size/.test(line))).toEqual([]);

  const { modules, diagnostics } = new MibCompiler().compileFile(file);
  expect(diagnostics).toEqual([]);
  const { nodes } = modules[0];
  const translated = await snmptranslate(folder, module, ['-On', ...nodes.map(({ name }) => `${module}::${name}`)]);
  expect(translated.stderr).toBe('');
  expect(translated.stdout.split(/\n+/).filter(Boolean)).toEqual(nodes.map(({ oid }) => `.${oid.join('.')}`));
  return {
    nodes: Object.fromEntries(nodes.map((node) => [node.name, { ...node, oid: node.oid.join('.') }])),
    remarks: [...new Set(lint.map((line) => /\{(.*?)\}/.exec(line)[1]))].sort(),
    inNetSnmp: async (name) => (await snmptranslate(folder, module, ['-Td', `${module}::${name}`])).stdout,
  };
}

/** Exports what `setup` declares, and checks the module. */
export async function exported(setup, { subagent = 'lab', ...options } = {}) {
  const recorder = new Recorder();
  const agent = await testSubagent({ name: subagent, setup: (real) => void setup(recorder.watch(real)) });
  const recording = recorder.recording(subagent);
  await agent.close();
  const module = exportModule(recording, { updated: new Date('2024-02-03T04:05:06Z'), ...options });
  return { ...module, ...(await checked(module.name, module.text)) };
}
