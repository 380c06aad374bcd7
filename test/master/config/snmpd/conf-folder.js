import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadSnmpdConfig } from '../../../../master/config/snmpd/load.js';
import { faults, folder } from '../config-folder.js';

export function write(name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const load = (text, options) => loadSnmpdConfig({ files: [write('a.conf', text)], ...options });

const shortened = (line) => line.replaceAll(folder, 'DIR').replaceAll('DIR/a.conf:', '');
export const warningsOf = async (text, options) => (await load(text, options)).warnings.map(shortened);
export const faultsOf = async (text, options) => (await faults(load(text, options))).map(shortened);

/** What is left of a configuration when it no longer matters where it was written. */
export function meaningOf(value) {
  if (value instanceof Map) return new Map([...value].map(([key, part]) => [key, meaningOf(part)]));
  if (Array.isArray(value)) return value.map(meaningOf);
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value).filter(([key]) => key !== 'origin' && key !== 'warnings');
  return Object.fromEntries(entries.map(([key, part]) => [key, meaningOf(part)]));
}
