import { describeError } from '../../../sdk/objects/log.js';
import type { Config } from '../../config/model.js';
import type { LogTarget } from '../../log/sinks.js';
import { VERSION } from '../../version.js';
import { startDaemon, takeStarter } from './daemon.js';
import { type Flags, parseFlags } from './flags.js';
import { withModules } from './modules.js';
import { PidFile } from './pid-file.js';
import { defaultFiles, defaultPersistentDir } from './search-path.js';

const HELP = `Usage: agentxd snmpd [flags] [address[,address]...]

run in snmpd's place, with its flags and its snmpd.conf

Flags:
  -f              stay in the foreground
  -c FILE[,FILE]  read these files too
  -C              read neither the default files nor snmpd's persistent file
  --NAME=VALUE    one more line of snmpd.conf
  -u USER         become this user once the ports are bound
  -g GROUP        and this group
  -x ADDRESS      listen for AgentX subagents here
  -I [-]LIST      serve only these of snmpd's modules, or all but these
  -p FILE         write the process ID here; -U keeps the file at exit
  -Le, -Lo, -Ln   log to standard error, to standard output, or not at all
  -Lf FILE        log to a file; -A appends to it
  -Ls FACILITY    log to syslog: d, u, or 0 to 7
  -LO PRIORITY    the same with a capital and a priority or range, such as -LOw or -LS0-4d
  -d, -D, -V      log each request
  -r              no effect: agentxd never needs root to go on
  -v, -h          show the version, or this help

Example:
  agentxd snmpd -f -Lo -C -c ./snmpd.conf udp:127.0.0.1:1161`;

export async function snmpd(words: readonly string[]): Promise<void> {
  const flags = parseFlags(words);
  if (flags.show) return console.log(flags.show === 'help' ? HELP : `agentxd ${VERSION}`);
  const starter = takeStarter();
  if (!flags.foreground && !starter) return startDaemon();

  let pidFile: PidFile | undefined;
  try {
    const { serve } = await import('../serve.js');
    const config = await load(flags);
    pidFile = flags.pidFile === undefined ? undefined : new PidFile(flags.pidFile);
    await serve(config, {
      source: () => load(flags),
      logs: logTargets(flags),
      onListening: () => pidFile?.write(),
      onReady: () => starter?.release(),
    });
  } catch (error) {
    starter?.release(describeError(error));
    throw error;
  } finally {
    pidFile?.close(flags.keepPidFile);
  }
}

async function load({ files, directives, listen, modules, debug, ...flags }: Flags): Promise<Config> {
  const { loadSnmpdConfig } = await import('../../config/snmpd/load.js');
  const defaults = flags.defaultFiles && {
    optionalFiles: defaultFiles(flags.name),
    persistentDir: defaultPersistentDir(),
  };
  const config = withModules(await loadSnmpdConfig({ files, directives, listen, ...defaults }), modules);
  return debug ? { ...config, log: { level: 'debug' } } : config;
}

function logTargets({ logs, foreground, appendLog }: Flags): LogTarget[] {
  if (!logs) return [foreground ? { kind: 'stderr' } : { kind: 'syslog', facility: 'daemon' }];
  return logs.map((target) => (target.kind === 'file' ? { ...target, append: appendLog } : target));
}
