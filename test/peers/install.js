import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile } from './compile.js';
import {
  unpackIproute,
  unpackKeepalived,
  unpackNetSnmp,
  unpackPyagentx,
  unpackSmiTools,
  unpackSystemd,
} from './debian-packages.js';

const PROGRAMS = [
  'snmpget',
  'snmpgetnext',
  'snmpwalk',
  'snmpbulkwalk',
  'snmpbulkget',
  'snmpset',
  'snmpusm',
  'snmpvacm',
  'snmptrap',
  'snmpinform',
  'snmptranslate',
  'snmpd',
  'snmptrapd',
];
const UNPACKED = fileURLToPath(new URL('../../.peers/net-snmp', import.meta.url));
const IPROUTE = fileURLToPath(new URL('../../.peers/iproute2', import.meta.url));
const KEEPALIVED = fileURLToPath(new URL('../../.peers/keepalived', import.meta.url));
const PYAGENTX = fileURLToPath(new URL('../../.peers/pyagentx', import.meta.url));
const SMI_TOOLS = fileURLToPath(new URL('../../.peers/smitools', import.meta.url));
const SYSTEMD = fileURLToPath(new URL('../../.peers/systemd', import.meta.url));
const LIBSMI_MODULES = '/usr/share/mibs/ietf';
const SYSTEM_PATH = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin'];

let peers;

/**
 * Makes Net-SNMP and the C peers available, or throws. Returns `programs`, their paths by name, and `env`, the
 * variables that they need to find their libraries.
 */
export function installPeers() {
  if (!peers) {
    const { programs, env, flags } = installedNetSnmp() ?? unpackedNetSnmp();
    const source = new URL('table-subagent.c', import.meta.url);
    const subagent = compile('table-subagent', [source], [...flags, '-lnetsnmpagent', '-lnetsnmp']);
    peers = { programs: { ...programs, 'table-subagent': subagent }, env };
  }
  return peers;
}

/** Makes iproute2's `ip` available, or throws. Returns the words that run it. */
export function installIp() {
  const installed = find('ip', SYSTEM_PATH);
  if (installed) return [installed];
  if (!existsSync(IPROUTE)) {
    if (!find('apt-get', SYSTEM_PATH)) throw new Error('Install iproute2 (Fedora: iproute).');
    console.error('Fetching iproute2 into .peers/');
    unpackIproute(IPROUTE);
  }
  const libraries = architectureFolders(IPROUTE, 'usr/lib', 'lib').join(delimiter);
  return ['env', `LD_LIBRARY_PATH=${libraries}`, find('ip', [join(IPROUTE, 'usr/bin'), join(IPROUTE, 'bin')])];
}

/** Makes keepalived available, or throws. Returns its path and its `env`. */
export function installKeepalived() {
  if (!existsSync(KEEPALIVED)) {
    const installed = find('keepalived', SYSTEM_PATH);
    if (installed) return { program: installed, env: {} };
    if (!find('apt-get', SYSTEM_PATH)) throw new Error('Install keepalived.');
    console.error('Fetching keepalived into .peers/');
    unpackKeepalived(KEEPALIVED);
  }
  return {
    program: join(KEEPALIVED, 'usr/sbin/keepalived'),
    env: { LD_LIBRARY_PATH: architectureFolders(KEEPALIVED, 'usr/lib', 'lib').join(delimiter) },
  };
}

/** Makes a Python that can import pyagentx available, or throws. Returns its path and its `env`. */
export function installPyagentx() {
  if (!existsSync(PYAGENTX)) {
    const installed = find('python3', SYSTEM_PATH);
    if (installed && spawnSync(installed, ['-c', 'import pyagentx']).status === 0)
      return { program: installed, env: process.env };
    if (!find('apt-get', SYSTEM_PATH)) throw new Error('Install Python 3 and pyagentx.');
    console.error('Fetching pyagentx into .peers/');
    unpackPyagentx(PYAGENTX);
  }
  return {
    program: join(PYAGENTX, 'usr/bin/python3'),
    env: {
      LD_LIBRARY_PATH: architectureFolders(PYAGENTX, 'usr/lib', 'lib').join(delimiter),
      PYTHONHOME: join(PYAGENTX, 'usr'),
      PYTHONPATH: join(PYAGENTX, 'usr/lib/python3/dist-packages'),
    },
  };
}

/** Makes systemd-analyze available, or throws. Returns its path and its `env`. Nothing of systemd is started. */
export function installSystemdAnalyze() {
  if (!existsSync(SYSTEMD)) {
    const installed = find('systemd-analyze', SYSTEM_PATH);
    if (installed) return { program: installed, env: {} };
    if (!find('apt-get', SYSTEM_PATH)) throw new Error('Install systemd-analyze.');
    console.error('Fetching systemd-analyze into .peers/');
    unpackSystemd(SYSTEMD);
  }
  const libraries = architectureFolders(SYSTEMD, 'usr/lib', 'lib').flatMap((each) => [each, join(each, 'systemd')]);
  const units = ['lib', 'usr/lib'].map((parent) => join(SYSTEMD, parent, 'systemd/system'));
  return {
    program: join(SYSTEMD, 'usr/bin/systemd-analyze'),
    env: { LD_LIBRARY_PATH: libraries.join(delimiter), SYSTEMD_UNIT_PATH: units.join(delimiter) },
  };
}

/** Makes smilint available, or throws. Returns its path, its `env`, and `modules`, a folder with the base MIBs. */
export function installSmilint() {
  const installed = find('smilint', SYSTEM_PATH);
  if (installed && find('SNMPv2-SMI', [LIBSMI_MODULES]))
    return { program: installed, env: {}, modules: LIBSMI_MODULES };
  if (!existsSync(SMI_TOOLS)) {
    if (!find('apt-get', SYSTEM_PATH)) throw new Error('Install smilint and its MIBs (Fedora: libsmi).');
    console.error('Fetching smilint into .peers/');
    unpackSmiTools(SMI_TOOLS);
  }
  const erlang = join(SMI_TOOLS, 'usr/lib/erlang/lib');
  const application = readdirSync(erlang).find((name) => name.startsWith('snmp-'));
  return {
    program: join(SMI_TOOLS, 'usr/bin/smilint'),
    env: { LD_LIBRARY_PATH: architectureFolders(SMI_TOOLS, 'usr/lib').join(delimiter) },
    modules: join(erlang, application, 'mibs'),
  };
}

function installedNetSnmp() {
  const programs = findPrograms(SYSTEM_PATH);
  const config = find('net-snmp-config', SYSTEM_PATH);
  if (!programs || !config) return undefined;
  const ask = (option) => execFileSync(config, [option], { encoding: 'utf8' }).trim();
  return { programs, env: {}, flags: [`-I${ask('--prefix')}/include`, ask('--libdir')].filter(Boolean) };
}

function unpackedNetSnmp() {
  const folders = [join(UNPACKED, 'usr/bin'), join(UNPACKED, 'usr/sbin')];
  if (!findPrograms(folders)) {
    if (!find('apt-get', SYSTEM_PATH) || !find('dpkg-deb', SYSTEM_PATH)) {
      throw new Error(
        "Install Net-SNMP's tools, daemons and headers (Fedora: net-snmp net-snmp-utils net-snmp-devel).",
      );
    }
    console.error('Fetching Net-SNMP into .peers/');
    rmSync(UNPACKED, { recursive: true, force: true });
    unpackNetSnmp(UNPACKED);
  }
  const programs = findPrograms(folders);
  if (!programs) throw new Error(`${UNPACKED} lacks some of Net-SNMP's programs.`);
  const libraries = architectureFolders(UNPACKED, 'usr/lib', 'lib');
  return {
    programs,
    env: { LD_LIBRARY_PATH: libraries.join(delimiter) },
    flags: [
      ...[join(UNPACKED, 'usr/include'), ...architectureFolders(UNPACKED, 'usr/include')].map(
        (folder) => `-I${folder}`,
      ),
      ...libraries.flatMap((folder) => [`-L${folder}`, `-Wl,-rpath-link,${folder}`]),
    ],
  };
}

/** Debian keeps what depends on the processor in folders such as usr/lib/x86_64-linux-gnu. */
function architectureFolders(tree, ...parents) {
  return parents
    .map((parent) => join(tree, parent))
    .filter((parent) => existsSync(parent))
    .flatMap((parent) =>
      readdirSync(parent)
        .filter((name) => name.includes('-linux-'))
        .map((name) => join(parent, name)),
    );
}

function findPrograms(folders) {
  const found = PROGRAMS.map((name) => [name, find(name, folders)]);
  return found.every(([, path]) => path) ? Object.fromEntries(found) : undefined;
}

function find(name, folders) {
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}
