import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installPeers } from '../test/peers/install.js';

/** Compiler flags for the libcrypto that snmpd uses, whether Net-SNMP is installed or unpacked into .peers/. */
export function libcryptoFlags() {
  const { programs, env } = installPeers();
  return [...headerFolders(programs.snmpd).map((folder) => `-I${folder}`), library(programs.snmpd, env)];
}

/** Debian keeps OpenSSL's configuration header in a folder such as include/x86_64-linux-gnu. */
function headerFolders(snmpd) {
  const include = join(snmpd, '../../include');
  if (!existsSync(join(include, 'openssl'))) return [];
  const byProcessor = readdirSync(include).filter((name) => name.includes('-linux-'));
  return [include, ...byProcessor.map((name) => join(include, name))];
}

/** -lcrypto would not do in .peers/: there libcrypto.so points to a file that only the system has. */
function library(snmpd, env) {
  const libraries = execFileSync('ldd', [snmpd], { encoding: 'utf8', env: { ...process.env, ...env } });
  return libraries.match(/libcrypto\.so\S* => (.+) \(/)?.[1] ?? '-lcrypto';
}
