import {
  parseExec,
  parseExtend,
  parseExtendSh,
  parseOverride,
  parsePass,
  parsePassPersist,
  parseSh,
} from '../bundled/snmpd-scripts.js';
import type { Conf, Line } from './conf.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { readInterfaces } from './interfaces.js';
import { isYes, splitWords, usage } from './words.js';

export type Subagent = 'interfaces' | 'host' | 'ip' | 'scripts' | 'overrides';

/** `plugins`. The first three run unless they are left out, the others if a line needs them. */
export async function readSubagents(conf: Conf, without: readonly Subagent[]): Promise<Draft> {
  const options: Record<Subagent, object | undefined> = {
    interfaces: await readInterfaces(conf),
    host: await readHost(conf),
    ip: {},
    scripts: unlessEmpty(await readScripts(conf)),
    overrides: unlessEmpty(await readOverrides(conf)),
  };
  return unlessEmpty(
    Object.entries(options).flatMap(([bundled, own]) =>
      own && !without.includes(bundled as Subagent) ? [{ bundled, options: unlessEmpty(own) }] : [],
    ),
  );
}

async function readHost(conf: Conf): Promise<object> {
  const options: Record<string, Draft> = {};
  const disks: Draft[] = [];
  const processes: Draft[] = [];
  const set = (key: string, parse: (rest: string) => Draft) => (line: Line) => {
    options[key] = at(line, parse(line.rest));
  };
  await conf.read({
    disk(line) {
      const [path = '', limit] = splitWords(line.rest);
      disks.push(at(line, { path, [limit?.endsWith('%') ? 'minPercent' : 'minFree']: limit && numberOf(limit) }));
    },
    includeAllDisks(line) {
      options.allDisks ??= at(line, numberOf(splitWords(line.rest)[0] ?? ''));
    },
    proc(line) {
      const [name = '', ...limits] = splitWords(line.rest);
      const [max, min] = limits.slice(0, 2).map(numberOf);
      processes.push(at(line, { name, max, min }));
    },
    load: set('load', (rest) => splitWords(rest).map(numberOf)),
    swap: set('minSwap', (rest) => numberOf(splitWords(rest)[0] ?? '')),
    skipNFSInHostResources: set('skipNfs', isYes),
    realStorageUnits: set('realStorageUnits', isYes),
  });
  return { disks: unlessEmpty(disks), processes: unlessEmpty(processes), ...options };
}

function numberOf(word: string): number {
  if (!/^\d+(\.\d*)?%?$/.test(word)) throw usage('its limits as plain numbers');
  return Number.parseFloat(word);
}

async function readScripts(conf: Conf): Promise<object> {
  const lists: Record<string, Draft[]> = {};
  const seen = new Map<string, Line>();
  const into =
    <Entry extends object>(list: string, parse: (rest: string) => Entry, identify?: (entry: Entry) => string) =>
    (line: Line) => {
      // Old files have these, and snmpd starts without them.
      if (list === 'exec' && line.rest.startsWith('.')) {
        return conf.warn(line, 'it takes no OID, so the line is ignored, as in snmpd; write "extend" in its place');
      }
      const entry = parse(line.rest);
      const identity = identify?.(entry);
      const earlier = identity && seen.get(identity);
      if (earlier) return conf.warn(line, `${conf.locate(earlier.id)} already has its place, so the line is ignored`);
      if (identity) seen.set(identity, line);
      lists[list] ??= [];
      lists[list].push(at(line, entry));
    };
  const row = ({ oid, name }: { oid?: string; name: string }) => `extend ${oid} ${name}`;
  const region = ({ oid, priority = 127 }: { oid: string; priority?: number }) =>
    `pass ${oid.replace(/^\./, '')} ${priority}`;
  await conf.read({
    extend: into('extend', parseExtend, row),
    'extend-sh': into('extend', parseExtendSh, row),
    exec: into('exec', parseExec, row),
    sh: into('exec', parseSh, row),
    pass: into('pass', parsePass, region),
    pass_persist: into('passPersist', parsePassPersist, region),
  });
  return lists;
}

async function readOverrides(conf: Conf): Promise<object> {
  const values: Draft[] = [];
  await conf.read({ override: (line) => values.push(at(line, parseOverride(line.rest))) });
  return { values: unlessEmpty(values) };
}
