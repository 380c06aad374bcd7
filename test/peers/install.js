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
const PEERS = fileURLToPath(new URL('../../.peers', import.meta.url));
const UNPACKED = join(PEERS, 'net-snmp');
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
  const tree = fetched('iproute2', unpackIproute, 'iproute2 (Fedora: iproute)');
  return [
    'env',
    `LD_LIBRARY_PATH=${librariesOf(tree).join(delimiter)}`,
    find('ip', [join(tree, 'usr/bin'), join(tree, 'bin')]),
  ];
}

/** Makes keepalived available, or throws. Returns its path and its `env`. */
export function installKeepalived() {
  const installed = find('keepalived', SYSTEM_PATH);
  if (installed) return { program: installed, env: {} };
  const tree = fetched('keepalived', unpackKeepalived, 'keepalived');
  return { program: join(tree, 'usr/sbin/keepalived'), env: { LD_LIBRARY_PATH: librariesOf(tree).join(delimiter) } };
}

/** Makes a Python that can import pyagentx available, or throws. Returns its path and its `env`. */
export function installPyagentx() {
  const installed = find('python3', SYSTEM_PATH);
  if (installed && spawnSync(installed, ['-c', 'import pyagentx']).status === 0)
    return { program: installed, env: process.env };
  const tree = fetched('pyagentx', unpackPyagentx, 'Python 3 and pyagentx');
  return {
    program: join(tree, 'usr/bin/python3'),
    env: {
      LD_LIBRARY_PATH: librariesOf(tree).join(delimiter),
      PYTHONHOME: join(tree, 'usr'),
      PYTHONPATH: join(tree, 'usr/lib/python3/dist-packages'),
    },
  };
}

/** Makes systemd-analyze available, or throws. Returns its path and its `env`. Nothing of systemd is started. */
export function installSystemdAnalyze() {
  const installed = find('systemd-analyze', SYSTEM_PATH);
  if (installed) return { program: installed, env: {} };
  const tree = fetched('systemd', unpackSystemd, 'systemd-analyze');
  const libraries = librariesOf(tree).flatMap((each) => [each, join(each, 'systemd')]);
  const units = ['lib', 'usr/lib'].map((parent) => join(tree, parent, 'systemd/system'));
  return {
    program: join(tree, 'usr/bin/systemd-analyze'),
    env: { LD_LIBRARY_PATH: libraries.join(delimiter), SYSTEMD_UNIT_PATH: units.join(delimiter) },
  };
}

/** Makes smilint available, or throws. Returns its path, its `env`, and `modules`, a folder with the base MIBs. */
export function installSmilint() {
  const installed = find('smilint', SYSTEM_PATH);
  if (installed && find('SNMPv2-SMI', [LIBSMI_MODULES]))
    return { program: installed, env: {}, modules: LIBSMI_MODULES };
  const tree = fetched('smitools', unpackSmiTools, 'smilint and its MIBs (Fedora: libsmi)');
  const erlang = join(tree, 'usr/lib/erlang/lib');
  const application = readdirSync(erlang).find((name) => name.startsWith('snmp-'));
  return {
    program: join(tree, 'usr/bin/smilint'),
    env: { LD_LIBRARY_PATH: librariesOf(tree).join(delimiter) },
    modules: join(erlang, application, 'mibs'),
  };
}

/** The folder of a peer in .peers/, into which Debian's packages are unpacked if it is not there. */
function fetched(name, unpack, whatToInstall) {
  const tree = join(PEERS, name);
  if (existsSync(tree)) return tree;
  if (!find('apt-get', SYSTEM_PATH) || !find('dpkg-deb', SYSTEM_PATH)) throw new Error(`Install ${whatToInstall}.`);
  console.error(`Fetching ${name} into .peers/`);
  unpack(tree);
  return tree;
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
  if (!findPrograms(folders)) rmSync(UNPACKED, { recursive: true, force: true });
  fetched(
    'net-snmp',
    unpackNetSnmp,
    "Net-SNMP's tools, daemons and headers (Fedora: net-snmp net-snmp-utils net-snmp-devel)",
  );
  const programs = findPrograms(folders);
  if (!programs) throw new Error(`${UNPACKED} lacks some of Net-SNMP's programs.`);
  const libraries = librariesOf(UNPACKED);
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

function librariesOf(tree) {
  return architectureFolders(tree, 'usr/lib', 'lib');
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
