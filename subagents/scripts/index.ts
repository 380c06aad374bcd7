import { setMaxListeners } from 'node:events';
import { defineSubagent } from '../../sdk/index.js';
import { type Branch, serveBranches } from './branches.js';
import { scriptEnvironment } from './environment.js';
import { execTable, extendTables, NS_EXTEND_OBJECTS } from './extend-tables.js';
import { Extension } from './extension.js';
import { nameOf } from './names.js';
import type { Options } from './options.js';
import { Pass } from './pass.js';
import { passBranch } from './pass-branch.js';
import { PassPersist } from './pass-persist.js';
import { Pipes } from './pipes.js';
import type { Surroundings } from './script.js';

export default defineSubagent<Options>({
  name: 'scripts',
  setup(agent) {
    const { pass = [], passPersist = [], inherit = [] } = agent.options;
    const stop = new AbortController();
    // Every script listens.
    setMaxListeners(0, stop.signal);
    const env = scriptEnvironment(process.env, inherit);
    const surroundings = { log: agent.log, env, pipes: new Pipes(), stopping: stop.signal };

    const persistent = passPersist.map((entry) => [entry, new PassPersist(entry, surroundings)] as const);
    serveBranches(agent, [
      ...extendBranches(agent.options, surroundings),
      ...pass.map((entry) => passBranch(entry, new Pass(entry, surroundings))),
      ...persistent.map(([entry, protocol]) => passBranch(entry, protocol)),
    ]);

    return async () => {
      stop.abort();
      await Promise.all([surroundings.pipes.close(), ...persistent.map(([, protocol]) => protocol.stop())]);
    };
  },
});

/** As in snmpd, each `exec` is a row of the extend tables too, and those at the usual OID exist even when empty. */
function extendBranches({ extend = [], exec = [] }: Options, surroundings: Surroundings): Branch[] {
  const execs = exec.map((entry) => new Extension(entry, surroundings));
  const byRoot = new Map([[NS_EXTEND_OBJECTS, [...execs]]]);
  for (const entry of extend) {
    const root = nameOf(entry.oid ?? NS_EXTEND_OBJECTS).join('.');
    byRoot.set(root, [...(byRoot.get(root) ?? []), new Extension(entry, surroundings)]);
  }
  return [...execTable(execs), ...[...byRoot].flatMap(([root, rows]) => extendTables(nameOf(root), rows))];
}
