import { createManager as createProbe } from '../../../master/index.js';
import { createManager } from '../../peers/manager.js';
import { ROOT } from './subagent/root.js';

const SYS_OR_ENTRY = '1.3.6.1.2.1.1.9.1';

const textOf = (bytes) => Buffer.from(bytes).toString();

/** All that the clauses can see of a running host: a manager for each context, and the methods below. */
export function observe(host) {
  const snmp = createManager({ port: host.port, root: ROOT });
  // For the suite's own bookkeeping and for polling, where a process for each request would check nothing more.
  const probe = createProbe({ address: `127.0.0.1:${host.port}`, community: 'public', timeout: 20, retries: 0 });
  const peek = async (...names) => (await probe.get(names.map((name) => `${ROOT}.${name}`))).map(({ value }) => value);
  let marks = 0;

  /** Resolves, once all that the subagent has logged so far has arrived, to the length of the log. */
  async function flushLog() {
    await probe.set([{ oid: `${ROOT}.99.2.0`, type: 'Integer32', value: ++marks }]);
    const line = await host.logger.waitFor(`mark ${marks}.`);
    return host.logger.output().indexOf(line) + line.length;
  }

  async function takeEntries() {
    const text = textOf(...(await peek('99.1.0')));
    return text === '' ? [] : text.split(';');
  }

  return {
    ...host,
    snmp,
    blue: createManager({ port: host.port, root: ROOT, community: 'blue' }),

    /** The bare values of instances. */
    peek,

    stop() {
      probe.close();
      return host.stop();
    },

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
      const cells = new Map();
      for await (const { oid, value } of probe.walk(SYS_OR_ENTRY)) cells.set(oid, value);
      return [...cells]
        .filter(([name, id]) => name.startsWith(`${SYS_OR_ENTRY}.2.`) && id.startsWith(`${ROOT}.`))
        .map(
          ([name, id]) => `${id.slice(ROOT.length + 1)} ${textOf(cells.get(name.replace('.9.1.2.', '.9.1.3.')) ?? '')}`,
        );
    },
  };
}

/** Without the plugin's file and line, or the subagent's name. */
function messageIn(line) {
  const message = line.startsWith('{') ? JSON.parse(line).msg : line;
  return message.replace(/^(.+\.js:\d+|agentxd subagent contract): /, '');
}
