import { join, resolve } from 'node:path';
import { DEFAULT_LIMITS } from '../../limits.js';
import { BackgroundNames } from '../../names/background-names.js';
import { readAccess } from './access-lines.js';
import type { Conf, Line } from './conf.js';
import { readAgentx, readListen, readRunAs } from './daemon.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { isAbsent } from './files.js';
import { Grants } from './grants.js';
import { checkHostsAccess } from './hosts-access.js';
import { readIdentity } from './identity.js';
import { readSubagents, type Subagent } from './subagents.js';
import { readSystem } from './system.js';
import { readTargets } from './targets.js';
import { reportUnsupported } from './unsupported.js';
import { readUsers } from './users.js';
import { Views } from './view-lines.js';
import { isYes, splitWords } from './words.js';

/** snmpd's. Managers rely on it: some ask for more repetitions than their buffers hold. */
const BULK_VARBINDS = 100;

export interface Surroundings {
  readonly persistentDir: string | undefined;
  /** The folder of hosts.allow and hosts.deny, if they apply. */
  readonly hostsAccessDir: string | undefined;
  readonly without: readonly Subagent[];
}

/** The YAML document that says the same. What is wrong is noted in `conf`. */
export async function translate(conf: Conf, { persistentDir, hostsAccessDir, without }: Surroundings): Promise<Draft> {
  const enabled = new Set<string>();
  const flag = (line: Line) => (isYes(line.rest) ? enabled.add(line.name) : enabled.delete(line.name));
  let maxMessageSize: Draft;
  let bulkVarbinds: Draft = BULK_VARBINDS;
  const mibs = new Set<string>();
  await conf.read({
    disableSNMPv1: flag,
    disableSNMPv2c: flag,
    disableSNMPv3: flag,
    ignoreHostsAccess: flag,
    async mibdirs(line) {
      for (const written of line.rest.replace(/^[+-]/, '').split(':').filter(Boolean)) {
        const folder = resolve(line.folder, written);
        if (!(await isAbsent(folder))) mibs.add(folder);
      }
    },
    maxGetbulkResponses(line) {
      // snmpd takes what is no number for 0, which is its default, and any negative number for no limit.
      const count = Number.parseInt(splitWords(line.rest)[0] ?? '', 10) || BULK_VARBINDS;
      bulkVarbinds = count > 0 && count < DEFAULT_LIMITS.bulkVarbinds ? at(line, count) : undefined;
    },
    sendMessageMaxSize: (line) => (maxMessageSize = at(line, splitWords(line.rest)[0])),
  });
  if (hostsAccessDir && !enabled.has('ignorehostsaccess')) await checkHostsAccess(conf, hostsAccessDir);

  const names = new BackgroundNames([...mibs]);
  const views = new Views(conf, names);
  const tables = await readAccess(conf, views).finally(() => names.close());
  const grants = new Grants(conf, tables, views);
  const identity = await readIdentity(conf);
  const users = await readUsers(conf, identity.id);
  for (const [key, { line }] of users.remote) {
    const name = key.replace(/^\w* /, '');
    if (tables.userNames.has(name) && !users.local.has(name)) {
      conf.warn(line, "the user's engine ID is not the agent's, so it cannot log in; make it again without one");
    }
  }
  const communities = grants.communities((['v1', 'v2c'] as const).filter((each) => !enabled.has(`disablesnmp${each}`)));
  const principals = enabled.has('disablesnmpv3') ? {} : grants.users(users.local);

  const document = {
    listen: await readListen(conf),
    runAs: await readRunAs(conf),
    maxMessageSize,
    limits: unlessEmpty({ bulkVarbinds }),
    state: persistentDir && join(persistentDir, 'agentxd'),
    ...identity.draft,
    mibs: unlessEmpty([...mibs]),
    system: await readSystem(conf),
    agentx: await readAgentx(conf),
    plugins: await readSubagents(conf, without),
    views: views.draft(),
    communities,
    ...principals,
    ...(await readTargets(conf, users, identity.id)),
  };
  reportUnsupported(conf);
  return document;
}
