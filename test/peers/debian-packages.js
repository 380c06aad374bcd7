// Unpacks Debian or Ubuntu packages into a folder. Installing them would need root and start snmpd.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function unpackNetSnmp(destination) {
  unpack(destination, (apt) => {
    // The library's name differs by release. It is fetched even if installed: libsnmp-dev links to it by relative path.
    const library = apt('apt-cache', 'depends', 'snmpd').match(/\blibsnmp\d\S*/) ?? [];
    apt('apt-get', 'install', '-qq', '--download-only', '--reinstall', 'snmp', 'snmpd', 'snmptrapd', ...library);
    // Of all that libsnmp-dev depends on, which can reach as far as a new systemd, its headers need only OpenSSL's.
    apt('apt-get', 'download', '-qq', 'libsnmp-dev', 'libssl-dev');
  });
}

export function unpackIproute(destination) {
  unpack(destination, (apt) => apt('apt-get', 'install', '-qq', '--download-only', '--reinstall', 'iproute2'));
}

export function unpackSystemd(destination) {
  unpack(destination, (apt) =>
    apt('apt-get', 'install', '-qq', '--download-only', '--reinstall', 'systemd', 'libsystemd-shared'),
  );
}

export function unpackKeepalived(destination) {
  unpack(destination, (apt) => apt('apt-get', 'install', '-qq', '--download-only', '--reinstall', 'keepalived'));
}

/** With an interpreter of its own: a host may have none, or one without the standard library. */
export function unpackPyagentx(destination) {
  unpack(destination, (apt) => {
    const [python] = apt('apt-cache', 'depends', 'python3').match(/\bpython3\.\d+/);
    const interpreter = ['python3-minimal', `${python}-minimal`, `lib${python}-minimal`, `lib${python}-stdlib`];
    apt('apt-get', 'install', '-qq', '--download-only', '--reinstall', 'python3-pyagentx', ...interpreter);
  });
}

/** Debian's libsmi comes without the IETF's modules. Erlang's SNMP package has those that an exported MIB imports. */
export function unpackSmiTools(destination) {
  unpack(destination, (apt) => {
    const library = apt('apt-cache', 'depends', 'smitools').match(/\blibsmi\d\S*/) ?? [];
    apt('apt-get', 'download', '-qq', 'smitools', 'erlang-snmp', ...library);
  });
}

/** Leaves `destination` complete or absent, whatever fails and however many processes try at once. */
function unpack(destination, fetch) {
  mkdirSync(dirname(destination), { recursive: true });
  const staging = mkdtempSync(`${destination}-`);
  // Under root, apt downloads as a user of its own, who has to reach the folder.
  chmodSync(staging, 0o755);
  try {
    const tree = join(staging, 'tree');
    for (const archive of download(staging, fetch)) run('dpkg-deb', ['-x', archive, tree], staging);
    try {
      renameSync(tree, destination);
    } catch (error) {
      if (!existsSync(destination)) throw error;
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function download(staging, fetch) {
  const archives = join(staging, 'archives');
  const config = writeAptConfig(staging);
  const apt = (command, ...args) => run(command, ['-c', config, ...args], archives);

  apt('apt-get', 'update', '-qq');
  fetch(apt);

  return readdirSync(archives)
    .filter((name) => name.endsWith('.deb'))
    .map((name) => join(archives, name));
}

/** The system's sources and record of what is installed, with private lists and none of its hooks. */
function writeAptConfig(staging) {
  for (const folder of ['lists', 'archives']) mkdirSync(join(staging, folder, 'partial'), { recursive: true });
  const path = join(staging, 'apt.conf');
  const lines = [
    `Dir::State::Lists "${join(staging, 'lists')}";`,
    `Dir::Cache "${staging}";`,
    `Dir::Cache::Archives "${join(staging, 'archives')}";`,
    'Debug::NoLocking "true";',
    'APT::Install-Recommends "false";',
    'Acquire::Languages "none";',
    'Acquire::Retries "3";',
    '#clear APT::Update::Pre-Invoke;',
    '#clear APT::Update::Post-Invoke;',
    '#clear APT::Update::Post-Invoke-Success;',
  ];
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

function run(command, args, cwd) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}
