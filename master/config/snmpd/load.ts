import { basename, dirname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { OperatorError } from '../../operator-error.js';
import { Refusal, reportingFaults, withPlaces } from '../faults.js';
import { readConfig } from '../load.js';
import type { Config } from '../model.js';
import { FILE_LIMITS, topOf } from '../reader.js';
import { readBytes } from '../text-file.js';
import { Conf } from './conf.js';
import { isSnmpdConf } from './detect.js';
import { type Draft, toData, toValue } from './document.js';
import { ConfFiles, isAbsent } from './files.js';
import type { Subagent } from './subagents.js';
import { translate } from './translate.js';
import { isYes, splitWords } from './words.js';

export interface SnmpdOptions {
  /** They must exist. */
  readonly files: readonly string[];
  /** Read before `files`, if they exist. One named snmp.conf is an `[snmp]` section. */
  readonly optionalFiles?: readonly string[];
  /** Lines from the command line, read after those of the files. */
  readonly directives?: readonly { readonly origin: string; readonly text: string }[];
  /** Added to those of agentaddress, as in snmpd. */
  readonly listen?: readonly string[];
  /** Where snmpd's persistent file is, unless a persistentDir directive says. The state goes into `agentxd` in it. */
  readonly persistentDir?: string;
  readonly without?: readonly Subagent[];
  /** The folder of hosts.allow and hosts.deny. By default /etc if one of the files is in /etc/snmp, otherwise none. */
  readonly hostsAccessDir?: string;
}

const SYSTEM_FOLDER = '/etc/snmp';
/** Debian's, and Red Hat's. */
const PERSISTENT_FOLDERS = ['/var/lib/snmp', '/var/lib/net-snmp'] as const;
/** snmpd leaves a numbered one if it is stopped while it saves. */
const PERSISTENT_FILES = [...Array.from({ length: 10 }, (_, i) => `snmpd.${i}.conf`), 'snmpd.conf', 'snmpd.local.conf'];

/** Throws an OperatorError with a `FILE:LINE: cause; fix` line for each fault. */
export async function loadSnmpdConfig(options: SnmpdOptions): Promise<Config> {
  return (await load(options)).config;
}

/** For `--config`. `bytes` is the file's content. */
export async function loadSnmpdFile(file: string, bytes: Buffer): Promise<Config> {
  return (await load(await optionsFor(file), bytes)).config;
}

export async function importSnmpdFile(file: string): Promise<{ yaml: string; warnings: readonly string[] }> {
  const bytes = await reportingFaults(file, () => readBytes(file, FILE_LIMITS));
  if (!isSnmpdConf(bytes, 'snmpd.conf'))
    throw new OperatorError(`${file}:1: this is empty or is YAML already; name an snmpd.conf`);
  const { config, document } = await load(await optionsFor(file), bytes);
  const yaml = stringify(toData(document), {
    aliasDuplicateObjects: false,
    lineWidth: 0,
    blockQuote: false,
    compat: 'yaml-1.1',
  });
  return { yaml, warnings: config.warnings ?? [] };
}

/** Only the system's own snmpd.conf brings the system's other files with it. */
async function optionsFor(file: string): Promise<SnmpdOptions> {
  const named = process.env.SNMP_PERSISTENT_DIR || undefined;
  if (!isSystemFile(file)) return { files: [file], persistentDir: named };
  const [usual, other] = PERSISTENT_FOLDERS;
  const persistentDir = named ?? ((await isAbsent(usual)) && !(await isAbsent(other)) ? other : usual);
  // net-snmp-create-v3-user puts its rouser and rwuser lines in the last of these.
  const others =
    basename(file) === 'snmpd.conf' ? [join(SYSTEM_FOLDER, 'snmpd.local.conf'), '/usr/share/snmp/snmpd.conf'] : [];
  return { files: [file], optionalFiles: [join(SYSTEM_FOLDER, 'snmp.conf'), file, ...others], persistentDir };
}

const isSystemFile = (file: string) => dirname(resolve(file)) === SYSTEM_FOLDER;

async function load(options: SnmpdOptions, bytes?: Buffer): Promise<{ config: Config; document: Draft }> {
  const conf = new Conf();
  const files = new ConfFiles(conf);
  const present: string[] = [];
  for (const file of options.optionalFiles ?? []) if (!(await isAbsent(file))) present.push(file);
  for (const file of present) await files.addFile(file);
  for (const file of options.files) await files.addFile(file, bytes);
  const fromFiles = conf.lines.size;
  for (const { origin, text } of options.directives ?? []) await files.addText(origin, text);
  for (const address of options.listen ?? []) await files.addText('the command line', `agentaddress ${address}`);
  const typed = [...conf.lines.values()].slice(fromFiles);
  const persistentDir = await addPersistentFiles(conf, files, options.persistentDir);
  // The command line may name the persistent file, and still has the last word.
  for (const line of typed) if (conf.lines.delete(line.id)) conf.lines.set(line.id, line);

  const all = [...options.files, ...present];
  const hostsAccessDir = options.hostsAccessDir ?? (all.some(isSystemFile) ? '/etc' : undefined);
  const document = await translate(conf, { persistentDir, hostsAccessDir, without: options.without ?? [] });
  const place = { ...topOf(all[0] ?? 'snmpd.conf'), locate: conf.locate };
  const config = await readConfig(toValue(document, 1), place).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    for (const { line, message } of error.faults) conf.fail({ id: line }, withPlaces(message, conf.locate));
  });
  conf.stopAtFaults();
  return { config: { ...(config as Config), warnings: conf.warnings }, document };
}

/** Returns the folder. */
async function addPersistentFiles(
  conf: Conf,
  files: ConfFiles,
  usual: string | undefined,
): Promise<string | undefined> {
  let folder = usual && resolve(usual);
  let isSkipped = false;
  await conf.read({
    persistentDir: (line) => (folder = resolve(line.folder, splitWords(line.rest)[0] ?? '')),
    noPersistentLoad: (line) => (isSkipped = isYes(line.rest)),
  });
  for (const name of folder && !isSkipped ? PERSISTENT_FILES : []) {
    const file = join(folder as string, name);
    if (!(await isAbsent(file))) await files.addFile(file);
  }
  return folder;
}
