import { MIN_MESSAGE_SIZE } from '../message/v3-message.js';
import { LAST_BOOT } from '../security/local-engine.js';
import { communities } from './communities.js';
import { engineId } from './credentials.js';
import { definedName, namesUnder } from './defined-names.js';
import { refusal, reportingFaults } from './faults.js';
import { folderOf } from './folder.js';
import { groups } from './grants.js';
import { limits } from './limits.js';
import { LISTEN_EXAMPLE } from './listen.js';
import type { Config } from './model.js';
import { withNames } from './oids.js';
import { plugins } from './plugins.js';
import { FILE_LIMITS, list, optional, type Place, type Reader, readYamlText } from './reader.js';
import { integer, keyword, path } from './scalars.js';
import { findEntry, section } from './section.js';
import { isSnmpdConf } from './snmpd/detect.js';
import { system } from './system.js';
import { notifyTargets, proxyTargets, resolveAll } from './targets.js';
import { decodeText, readBytes } from './text-file.js';
import { TRANSPORT_DEFAULTS, TRANSPORT_FIELDS } from './transport-fields.js';
import { members, users } from './users.js';
import { ALL, views, withBuiltInViews } from './views.js';
import { isBlank, type Value } from './yaml-tree.js';

/** The most that UDP over IPv4 carries. */
const MAX_MESSAGE_SIZE = 65507;

/** Reads and validates YAML, JSON or an snmpd.conf. Throws an OperatorError with a `FILE:LINE: cause; fix` line per fault. */
export function loadConfig(file: string): Promise<Config> {
  return loadWith(file, readConfig);
}

export type Folders = Pick<Config, 'state' | 'mibs'>;

/** Of YAML it reads only those keys, since the rest may be at fault or need the master's secrets. */
export function loadFolders(file: string): Promise<Folders> {
  return loadWith<Folders>(file, async (root, place) => {
    const [state, mibs] = [findEntry(root, 'state'), findEntry(root, 'mibs')];
    return {
      state: state && (await optional(path)(state.value, { ...place, subject: '"state"' })),
      // A fault here must not keep a command from its master.
      mibs: mibs && (await Promise.resolve(list(path)(mibs.value, place)).catch(() => [])),
    };
  });
}

async function loadWith<Result>(file: string, yamlReader: Reader<Result>): Promise<Result | Config> {
  // Read once, since it may be a pipe.
  const bytes = await reportingFaults(file, () => readBytes(file, FILE_LIMITS));
  if (isSnmpdConf(bytes, file)) return (await import('./snmpd/load.js')).loadSnmpdFile(file, bytes);
  return readYamlText(await reportingFaults(file, async () => decodeText(bytes)), file, yamlReader);
}

/** Like `loadConfig`, from YAML text. `file` need not exist: messages name it, and relative paths start at its folder. */
export function parseConfig(text: string, file: string): Promise<Config> {
  return readYamlText(text, file, readConfig);
}

const mibs = list(folderOf('MIB files'));

export async function readConfig(root: Value, place: Place): Promise<Config> {
  // These come first, since without them each name would be a fault of its own.
  const entry = findEntry(root, 'mibs');
  const folders = entry ? await mibs(entry.value, { ...place, subject: '"mibs"' }) : [];
  return withNames(folders, readSettings)(root, place);
}

async function readSettings(root: Value, place: Place): Promise<Config> {
  if (isBlank(root)) throw refusal(1, `the file has no settings; start with "listen: ${LISTEN_EXAMPLE}"`);
  const groupNames = namesUnder(root, 'groups');
  const names = {
    view: definedName('view', namesUnder(root, 'views', [ALL])),
    group: definedName('group', groupNames),
  };
  const fields = section(
    {
      ...TRANSPORT_FIELDS,
      maxMessageSize: optional(integer(MIN_MESSAGE_SIZE, MAX_MESSAGE_SIZE, 'a number of bytes')),
      limits,
      state: optional(path),
      engineId: optional(engineId),
      engineBoots: optional(integer(0, LAST_BOOT)),
      log: section({ level: optional(keyword(['debug', 'info', 'warn', 'error', 'silent'])) }),
      system,
      mibs,
      plugins,
      views,
      groups: groups(names),
      communities: communities(names),
      users: users(names, groupNames),
      members: members(names, root),
      notify: notifyTargets(names),
      proxy: proxyTargets,
    },
    { required: place.isEmbedded ? undefined : { listen: LISTEN_EXAMPLE } },
  );
  const written = await fields(root, place);
  const principals = { users: written.users ?? [], communities: written.communities ?? [] };
  return {
    maxMessageSize: MAX_MESSAGE_SIZE,
    system: {},
    ...TRANSPORT_DEFAULTS,
    plugins: [],
    ...written,
    listen: written.listen ?? [],
    ...principals,
    notify: resolveAll(written.notify, principals),
    proxy: resolveAll(written.proxy, principals),
    log: { level: 'info', ...written.log },
    views: withBuiltInViews(written.views),
    groups: new Map(written.groups),
  };
}
