import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { installSmilint } from './install.js';
import { netSnmp } from './net-snmp.js';

const BASE_MODULES = ['SNMPv2-SMI', 'SNMPv2-TC', 'SNMPv2-CONF', 'SNMP-FRAMEWORK-MIB', 'INET-ADDRESS-MIB'];

/** Puts the IETF's modules that an exported one may import into a folder. */
export function copyBaseModules(folder) {
  const { modules } = installSmilint();
  for (const name of BASE_MODULES) {
    copyFileSync([join(modules, name), join(modules, `${name}.mib`)].find(existsSync), join(folder, name));
  }
}

/** All that smilint has to say about a module in `folder`, at its most exacting: `[LEVEL] {NAME} text`. */
export function smilint(folder, module) {
  const { program, env } = installSmilint();
  const file = join(folder, module);
  const { stderr, error } = spawnSync(program, ['-c', '/dev/null', '-l', '6', '-s', '-m', file], {
    env: { ...env, SMIPATH: folder },
    encoding: 'utf8',
    timeout: 20_000,
  });
  if (error) throw error;
  return stderr
    .split('\n')
    .filter(Boolean)
    .map((line) => line.replace(file, '').replace(/^:\d+: /, ''));
}

/** Runs snmptranslate with a module from `folder`, and with the parser's warnings on. */
export async function snmptranslate(folder, module, args) {
  const result = await netSnmp('snmptranslate', ['-M', folder, '-m', module, '-Pw', ...args]);
  // It notes each macro of the base modules.
  return { ...result, stderr: result.stderr.replace(/^\S+ MACRO \(lines .* parsed and ignored\)\.\n/gm, '') };
}
