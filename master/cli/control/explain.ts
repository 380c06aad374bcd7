import { parseIpAddress } from '../../../sdk/smi/ip-address.js';
import { formatOid, type Oid } from '../../../sdk/smi/oid.js';
import { SecurityLevel, SecurityModel } from '../../access/principal.js';
import type { Folders } from '../../config/load.js';
import { askMaster } from '../../control/client.js';
import type { Explanation, History, LiveRead, Question, ServingRegion, Verdict } from '../../control/explanation.js';
import { badArgument, text } from '../../manager/arguments.js';
import { toReading } from '../../manager/readings.js';
import { forOperator } from '../manager/for-operator.js';
import { Output } from '../manager/output.js';
import { locate, readConfigured, type Whereabouts } from './locate.js';
import { aligned, duration, plural, printLines } from './text.js';

interface Options extends Whereabouts, Pick<Question, 'community' | 'from' | 'user' | 'context'> {
  readonly v?: string;
  readonly level?: string;
  readonly M?: string;
}

export async function explain(written: string, options: Options): Promise<void> {
  // With --state the file is only a source of names, and one that cannot be read does not stand in the way.
  const configured = await readConfigured(options).catch((error) =>
    options.state ? undefined : Promise.reject(error),
  );
  const { output, oid, question } = readArguments(
    written,
    options,
    configured?.mibs ?? (await mastersMibs(options, configured)),
  );
  const found = await askMaster(await locate(options, configured), 'explain', question);
  const [dotted, named] = [formatOid(oid), output.oid(formatOid(oid))];
  const where = found.context ? ` in context ${JSON.stringify(found.context)}` : '';
  printLines([`${dotted} (${named})${where}`, '', ...aligned(rowsOf(found, output))]);
}

/** If the master cannot be asked, the question itself says why, after any fault in the arguments. */
function mastersMibs(options: Options, configured: Folders | undefined): Promise<readonly string[]> {
  return locate(options, configured)
    .then((folder) => askMaster(folder, 'mibs'))
    .catch(() => []);
}

function readArguments(
  written: string,
  options: Options,
  mibFolders: readonly string[],
): { output: Output; oid: Oid; question: Question } {
  const { community, from, v, user, level, context, M } = options;
  try {
    if ((from ?? v) !== undefined && community === undefined)
      throw badArgument(from === undefined ? '-v' : '--from', 'it needs --community');
    if (level !== undefined && user === undefined) throw badArgument('--level', 'it needs --user');
    if (from !== undefined && !parseIpAddress(from)) throw badArgument('--from', 'expected an IPv4 or IPv6 address');
    for (const [flag, given, most] of [
      ['--community', community, 255],
      ['--user', user, 32],
      ['--context', context, 32],
    ] as const) {
      if (given !== undefined) text(flag, given, flag === '--context' ? 0 : 1, most);
    }
    const output = new Output({ M: M === undefined ? undefined : [M] }, mibFolders);
    const oid = output.mibs.read('OID', written);
    const model = choose('-v', v?.replace(/^v/i, ''), { 1: SecurityModel.v1, '2c': SecurityModel.v2c });
    const question = { community, from, model, user, level: choose('--level', level, SecurityLevel), context };
    return { output, oid, question: { ...question, oid: formatOid(oid) } };
  } catch (error) {
    throw forOperator(error, 'explain');
  }
}

function choose(flag: string, word: string | undefined, choices: Readonly<Record<string, number>>) {
  const chosen = Object.entries(choices).find(([name]) => name.toLowerCase() === word?.toLowerCase());
  if (word === undefined || chosen) return chosen?.[1];
  throw badArgument(flag, `write one of ${Object.keys(choices).join(', ')}`);
}

function rowsOf({ winner, shadowed, below, hints, access, read, history }: Explanation, output: Output): string[][] {
  const titled = (title: string, lines: readonly string[]) => lines.map((line, i) => [i === 0 ? title : '', line]);
  const nobody = below.length > 0 ? [] : ['nobody: no region contains it'];
  return [
    ...titled('Served by', winner ? [`${regionText(winner)}, timeout ${winner.timeout} s`] : nobody),
    ...titled(
      'Shadows',
      shadowed.map((region) => `${regionText(region)}: ${region.reason}`),
    ),
    ...titled('Below it', below.map(regionText)),
    ...titled('Access', access?.steps ?? ['not checked; add --community NAME or --user NAME']),
    ...titled('Read', access ? [verdictText(access.read)] : []),
    ...titled('Write', access ? [verdictText(access.write)] : []),
    ...titled('Live read', read ? readLines(read, output) : []),
    ...titled('So far', history ? [historyText(history)] : []),
    ...titled('Note', hints),
  ];
}

const regionText = ({ owner, subtree, priority }: ServingRegion) => `${owner}: ${subtree} at priority ${priority}`;
const verdictText = ({ allowed, reason }: Verdict) => `${allowed ? 'allowed' : 'denied'}: ${reason}`;

function readLines({ operation, milliseconds, varbind, failure }: LiveRead, output: Output): string[] {
  const result = varbind ? output.text(toReading(varbind)) : `${failure}`;
  return `${operation} took ${duration(milliseconds)}: ${result}`.split('\n');
}

function historyText({ requests, pending, timeouts, errors, p50, p99 }: History): string {
  const times = p50 === undefined ? '' : `; median ${duration(p50)}, p99 ${duration(p99)}`;
  const counts = [plural(requests, 'request'), plural(timeouts, 'timeout'), plural(errors, 'error')];
  return `${counts.join(', ')}, ${pending} waiting${times}`;
}
