import { type Agent, defineSubagent } from '../../sdk/index.js';
import { serveAddressTable } from './address-table.js';
import { IF_TABLE, serveIfTables } from './if-tables.js';
import { Inventory } from './inventory.js';
import { linuxKernel, portableKernel } from './kernel.js';
import type { Link } from './link.js';
import { displayed, matcher } from './names.js';
import type { Options } from './options.js';
import type { RowSources } from './row.js';
import { serveStackTable } from './stack-table.js';
import { Watcher } from './watcher.js';
import { Writer } from './writer.js';

const LINK_DOWN = '1.3.6.1.6.3.1.1.5.3';
const LINK_UP = '1.3.6.1.6.3.1.1.5.4';

export default defineSubagent<Options>({
  name: 'interfaces',
  async setup(agent) {
    const { root = '/', writable = false, notifications = true, overrides = [] } = agent.options;
    const isLinux = process.platform === 'linux' || root !== '/';
    const isOwnNetwork = isLinux && root === '/';
    const kernel = isLinux ? linuxKernel(root) : portableKernel();
    if (!isLinux) agent.log.warn('this system is not Linux, so interfaces have names and addresses but no counters');
    else if (kernel.names().length === 0) {
      agent.log.warn(`there is no interface in sys/class/net of ${root}; set "root" to the folder that holds sys`);
    }

    const reserved = agent.reserveIndexes(`${IF_TABLE}.1.1`);
    const inventory = new Inventory(kernel, nameFilter(agent.options), {
      added: ({ index }) => reserved.add(index),
      removed: ({ index }) => reserved.delete(index),
      stackChanged: serveStackTable(agent, (): readonly Link[] => inventory.links),
      operStatusChanged(link) {
        if (notifications && link.notifies && !reserved.taken.has(link.index)) notify(agent, link);
      },
    });
    const watcher = new Watcher(inventory, agent.log);
    const current = () => {
      watcher.catchUp();
      return inventory;
    };
    // A row with the cells of two interfaces would mislead more than a missing one.
    function* linksFrom(index: number): Generator<Link> {
      for (const link of current().from(index)) if (!reserved.taken.has(link.index)) yield link;
    }
    const rules = overrides.map((override) => ({ override, matches: matcher([override.name]) }));
    const sources: RowSources = {
      notifications,
      totalsOf: (link) => inventory.totalsOf(link),
      overrideOf: (name) => rules.find(({ matches }) => matches(name))?.override,
    };

    const writer = writable && isLinux ? new Writer(kernel, inventory, isOwnNetwork) : undefined;
    serveIfTables(agent, linksFrom, sources, writer);
    serveAddressTable(agent, kernel, linksFrom, () => inventory.maxAge);
    agent.scalar('1.3.6.1.2.1.2.1', { name: 'ifNumber', type: 'Integer32', get: () => current().links.length });
    agent.scalar('1.3.6.1.2.1.31.1.5', {
      name: 'ifTableLastChange',
      type: 'TimeStamp',
      get: () => current().tableChange,
    });
    agent.scalar('1.3.6.1.2.1.31.1.6', {
      name: 'ifStackLastChange',
      type: 'TimeStamp',
      get: () => current().stackChange,
    });
    agent.capabilities('1.3.6.1.2.1.31', 'IF-MIB: network interfaces and their counters');
    await watcher.start(isOwnNetwork);
    return () => watcher.stop();
  },
});

function nameFilter({ include = [], exclude = [] }: Options): (raw: string) => boolean {
  const [isIncluded, isExcluded] = [matcher(include.length > 0 ? include : ['*']), matcher(exclude)];
  return (raw) => isIncluded(displayed(raw)) && !isExcluded(displayed(raw));
}

function notify(agent: Agent<Options>, { index, isUp, isRunning }: Link): void {
  const cell = (column: number, value: number) =>
    ({ oid: `${IF_TABLE}.1.${column}.${index}`, type: 'Integer32', value }) as const;
  void agent.notify(isRunning ? LINK_UP : LINK_DOWN, [
    cell(1, index),
    cell(7, isUp ? 1 : 2),
    cell(8, isRunning ? 1 : 2),
  ]);
}
