import type { Conf, Line } from './conf.js';
import { type Family, readSource, type Source } from './sources.js';
import type { CommunityRow } from './vacm-tables.js';
import { splitWords, takeOption, usage } from './words.js';

/** Makes the list of communities, in which the first match decides. */
export class CommunityLines {
  readonly #conf: Conf;
  readonly #rows: CommunityRow[];
  readonly #sources = new Map<string, Promise<Source>>();
  /** By family and community: a line that was ignored, and that snmpd may have taken. */
  readonly #lost = new Map<string, { line: Line; fault: string }>();

  constructor(conf: Conf, rows: CommunityRow[]) {
    this.#conf = conf;
    this.#rows = rows;
  }

  async readCom2sec(line: Line, family: Family): Promise<void> {
    const words = splitWords(line.rest);
    const context = takeOption(words, '-Cn') ?? '';
    const [securityName, source = '', community] = words;
    if (!securityName || !community) throw usage(`${line.name} [-Cn CONTEXT] SECNAME SOURCE COMMUNITY`);
    await this.add({ community, securityName, context, line }, source, [family]);
  }

  async add(row: Omit<CommunityRow, 'networks' | 'deny'>, written: string, families: Family[]): Promise<void> {
    const { line, community } = row;
    if (community === 'COMMUNITY' || written === 'NETWORK') {
      return this.#conf.warn(line, 'this line is still the example, so it is ignored, as in snmpd');
    }
    const deny = written.startsWith('!');
    const sources = await Promise.all(families.map((family) => this.#source(written.slice(Number(deny)), family)));
    const networks = sources.flatMap((source) => ('networks' in source ? source.networks : []));
    const { fault, isCertain } = sources.find((source) => 'fault' in source) ?? { fault: '', isCertain: true };
    if (networks.length === 0 && deny) throw new RangeError(`${fault}, so nobody would be denied; correct it`);
    if (networks.length === 0) this.#conf.warn(line, `${fault}, so the line is ignored`);
    else this.#rows.push({ ...row, networks, deny });

    for (const key of families.map((family) => `${family} ${community}`)) {
      const lost = this.#lost.get(key);
      if (networks.length === 0 && !isCertain) this.#lost.set(key, lost ?? { line, fault });
      if (networks.length > 0 && lost && !deny && !isSameGrant(lost.line, line)) {
        const later = this.#conf.locate(line.id);
        this.#conf.fail(lost.line, `${lost.fault}, so its hosts might get the access of ${later}; correct it`);
      }
    }
  }

  #source(written: string, family: Family): Promise<Source> {
    const source = this.#sources.get(`${family} ${written}`) ?? readSource(written, family);
    this.#sources.set(`${family} ${written}`, source);
    return source;
  }
}

/** Whether two lines differ only in their source, as in a list of managers of which one has gone. */
function isSameGrant(a: Line, b: Line): boolean {
  const grantOf = ({ name, rest }: Line) => {
    const words = splitWords(rest);
    const source = 1 + Number(name === 'authcommunity') + 2 * Number(words.includes('-Cn') || words.includes('-v'));
    return JSON.stringify([name, words.toSpliced(source, 1)]);
  };
  return grantOf(a) === grantOf(b);
}
