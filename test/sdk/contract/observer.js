import { createManager, nameIn, valueIn } from '../../peers/manager.js';
import { ROOT } from './subagent/root.js';

const SYS_OR_ENTRY = '.1.3.6.1.2.1.1.9.1';

/** All that the clauses can see of a running host: a manager for each context, and the methods below. */
export function observe(host) {
  const snmp = createManager({ port: host.port, root: ROOT });
  let marks = 0;

  /** Resolves, once all that the subagent has logged so far has arrived, to the length of the log. */
  async function flushLog() {
    await snmp.set(['99.2.0', 'i', ++marks]);
    const line = await host.logger.waitFor(`mark ${marks}.`);
    return host.logger.output().indexOf(line) + line.length;
  }

  async function takeEntries() {
    const [value] = await snmp.get('99.1.0');
    return value === '""' ? [] : JSON.parse(value.replace('STRING: ', '')).split(';');
  }

  return {
    ...host,
    snmp,
    blue: createManager({ port: host.port, root: ROOT, community: 'blue' }),

    /** Empties the journal. Resolves to the function that takes the entries made since. */
    async openJournal() {
      await takeEntries();
      return takeEntries;
    },

    /** The messages that are logged while `action` runs, with the root cut from their OIDs. */
    async logOf(action) {
      const from = await flushLog();
      await action();
      const to = await flushLog();
      const lines = host.logger.output().slice(from, to).split('\n').slice(1, -1);
      return lines.map((line) => messageIn(line).replaceAll(`${ROOT}.`, ''));
    },

    /** The subagent's rows of sysORTable, as `OID description`. */
    async capabilities() {
      const cells = new Map((await snmp.bulkWalk(SYS_OR_ENTRY, 50)).map((line) => [nameIn(line), valueIn(line)]));
      return [...cells]
        .filter(([, value]) => value.startsWith(`OID: .${ROOT}.`))
        .map(([name, id]) => `${id.split(`${ROOT}.`)[1]} ${cells.get(name.replace('.9.1.2.', '.9.1.3.'))}`);
    },
  };
}

/** Without the plugin's file and line, or the subagent's name. */
function messageIn(line) {
  const message = line.startsWith('{') ? JSON.parse(line).msg : line;
  return message.replace(/^(.+\.js:\d+|agentxd subagent contract): /, '');
}
