import { SecurityLevel, SecurityModel } from '../../access/principal.js';
import { contextOf, isPrefixWord, kindsOf, levelOf, modelOf, OTHER_MODEL } from './access-words.js';
import { CommunityLines } from './community-lines.js';
import type { Conf, Line } from './conf.js';
import type { Family } from './sources.js';
import { type AccessIndex, type AccessRow, VacmTables } from './vacm-tables.js';
import { EVERYTHING, type Views } from './view-lines.js';
import { splitAtSpaces, splitWords, storedName, takeOption, usage } from './words.js';

const READ = ['read'];
const READ_WRITE = ['read', 'write'];
/** What snmpd's short forms name where they give no access. A file may define it all the same. */
const NO_VIEW = 'none';

/** Fills snmpd's tables as snmpd would, down to the names that it makes up, since lines can meet in them. */
export async function readAccess(conf: Conf, views: Views): Promise<VacmTables> {
  const lines = new AccessLines(conf, views);
  const community = (kinds: string[], family: Family) => (line: Line) =>
    lines.shortCommunity(line, splitWords(line.rest), kinds, [family]);
  const typed = (read: (line: Line, words: string[], kinds: string[]) => unknown) => (line: Line) => {
    const [kinds = '', ...words] = splitWords(line.rest);
    return read(line, words, kindsOf(kinds));
  };
  await conf.read({
    rocommunity: community(READ, 4),
    rwcommunity: community(READ_WRITE, 4),
    rocommunity6: community(READ, 6),
    rwcommunity6: community(READ_WRITE, 6),
    authcommunity: typed((line, words, kinds) => lines.shortCommunity(line, words, kinds, [4, 6])),
    rouser: (line) => lines.shortUser(line, splitWords(line.rest), READ),
    rwuser: (line) => lines.shortUser(line, splitWords(line.rest), READ_WRITE),
    authuser: typed((line, words, kinds) => lines.shortUser(line, words, kinds)),
    authgroup: typed((line, words, kinds) => lines.shortUser(line, words, kinds)),
    com2sec: (line) => lines.communities.readCom2sec(line, 4),
    com2sec6: (line) => lines.communities.readCom2sec(line, 6),
    group: (line) => lines.group(line),
    access: (line) => lines.access(line),
    setaccess: (line) => lines.access(line),
    authaccess: typed((line, words, kinds) => lines.authAccess(line, words, kinds)),
    view: (line) => views.readView(line),
    vacmView: (line) => views.readStored(line),
    vacmGroup: (line) => lines.storedGroup(line),
    vacmAccess: (line) => lines.storedAccess(line),
  });
  return lines.tables;
}

class AccessLines {
  readonly tables = new VacmTables();
  readonly communities: CommunityLines;
  readonly #conf: Conf;
  readonly #views: Views;
  #shortForms = 0;

  constructor(conf: Conf, views: Views) {
    this.#conf = conf;
    this.#views = views;
    this.communities = new CommunityLines(conf, this.tables.communities);
  }

  async shortCommunity(line: Line, words: string[], kinds: string[], families: Family[]): Promise<void> {
    const version = takeOption(words, '-v');
    const model = version === undefined ? SecurityModel.any : modelOf(version.replace(/^(?=\d)/, 'v'));
    const [written, source = 'default', ...scope] = words;
    if (!written || source === '-V') throw usage(`${line.name} COMMUNITY [SOURCE|default [OID | -V VIEW [CONTEXT]]]`);
    const count = ++this.#shortForms;
    const { view, ...match } = await this.#scope(line, scope, `viewComm${count}`).catch((error) => {
      // The word that it would show may be a part of the community.
      throw error instanceof RangeError
        ? usage('a known OID or -V VIEW after one source, and quote a community that has spaces')
        : error;
    });
    // snmpd quotes the name and reads it a second time.
    const [community = ''] = splitWords(`'${written}'`);
    if (community !== written) this.#conf.warn(line, "as in snmpd, the community ends at a ' and loses a backslash");
    const securityName = `comm${count}`;
    await this.communities.add({ community, securityName, context: match.context, line }, source, families);
    const group = `grp${securityName}`;
    for (const each of [SecurityModel.v1, SecurityModel.v2c]) this.#addMember(each, securityName, group, line);
    this.#grant({ group, model, level: SecurityLevel.noAuthNoPriv, ...match }, kinds, view, line);
  }

  async shortUser(line: Line, words: string[], kinds: string[]): Promise<void> {
    const model = modelOf(takeOption(words, '-s') ?? 'usm');
    const [name, levelWord = 'auth', ...scope] = words;
    if (!name || levelWord === '-V') throw usage(`${line.name} NAME [noauth|auth|priv [OID | -V VIEW [CONTEXT]]]`);
    const level = levelOf(levelWord);
    const { view, ...match } = await this.#scope(line, scope, `viewUSM${++this.#shortForms}`);
    const ownGroup = `grp${Buffer.from(name).toString('latin1', 0, 28)}`.replace(/[^a-z\d]/gi, '_');
    const group = line.name === 'authgroup' ? name : ownGroup;
    if (line.name !== 'authgroup') this.#addMember(model, name, group, line);
    this.#grant({ group, model, level, ...match }, kinds, view, line);
  }

  group(line: Line): void {
    const [group, model = '', securityName] = splitWords(line.rest);
    if (!group || !securityName) throw usage('group GROUP v1|v2c|usm SECNAME');
    this.#addMember(modelOf(model), securityName, group, line);
  }

  /** `access` and `setaccess` */
  access(line: Line): void {
    const [group = '', context = '', model = '', level = '', match = '', ...rest] = splitAtSpaces(line.rest);
    const [first = '', second = ''] = rest;
    const isWhole = line.name === 'access';
    if (rest.length < (isWhole ? 3 : 2)) {
      throw usage(`${line.name} GROUP CONTEXT MODEL LEVEL exact|prefix ${isWhole ? 'READ WRITE NOTIFY' : 'TYPE VIEW'}`);
    }
    const index = { group, context: context.replace(/^(""|'')$/, ''), model: modelOf(model), level: levelOf(level) };
    const rule = { ...index, isPrefix: isPrefixWord(match) };
    if (isWhole) this.#addRule({ ...rule, read: first, write: second, line });
    else this.#setViews(rule, kindsOf(first), second, line);
  }

  authAccess(line: Line, words: string[], kinds: string[]): void {
    const group = words.shift();
    const model = modelOf(takeOption(words, '-s') ?? 'any');
    const isCommunity = model === SecurityModel.v1 || model === SecurityModel.v2c;
    const [view, level = isCommunity ? 'noauth' : 'auth', context = ''] = words;
    if (!group || group === '-s' || !view) throw usage('authaccess TYPES GROUP [-s MODEL] VIEW [LEVEL [CONTEXT]]');
    this.#setViews({ group, model, level: levelOf(level), ...contextOf(context) }, kinds, view, line);
  }

  /** `vacmGroup STATUS STORAGE MODEL SECNAME GROUP` */
  storedGroup(line: Line): void {
    const [, , model, securityName = '', group] = splitWords(line.rest);
    if (group === undefined) throw usage('it as snmpd does');
    this.#addMember(Number(model), storedName(securityName), storedName(group), line);
  }

  /** `vacmAccess STATUS STORAGE MODEL LEVEL MATCH GROUP CONTEXT READ WRITE NOTIFY` */
  storedAccess(line: Line): void {
    const [, , model, level, match, ...names] = splitWords(line.rest);
    const [group = '', context = '', read = '', write] = names.map(storedName);
    if (write === undefined) throw usage('it as snmpd does');
    const index = { group, context, model: Number(model), level: Number(level) };
    this.#addRule({ ...index, isPrefix: match === '2', read, write, line });
  }

  /** `[OID | -V VIEW [CONTEXT]]` */
  async #scope(line: Line, words: string[], ownView: string) {
    const isNamed = words[0] === '-V';
    const [target, context] = words.slice(isNamed ? 1 : 0);
    if (isNamed && !target) throw usage('the name of a view after -V');
    if (!isNamed && target !== undefined) await this.#views.add(ownView, target, line);
    const view = target === undefined ? EVERYTHING : isNamed ? target : ownView;
    return { view, ...contextOf(context ?? '*') };
  }

  #grant(rule: AccessIndex & { isPrefix: boolean }, kinds: string[], view: string, line: Line): void {
    const isPlain = kinds.includes('read') && kinds.every((kind) => READ_WRITE.includes(kind));
    if (isPlain) this.#addRule({ ...rule, read: view, write: kinds.includes('write') ? view : NO_VIEW, line });
    else this.#setViews(rule, kinds, view, line);
  }

  /** snmpd changes the row that such a request would get, even if its index is another. */
  #setViews(rule: AccessIndex & { isPrefix: boolean }, kinds: string[], view: string, line: Line): void {
    const found = this.tables.choose(rule);
    const row = found ?? { ...rule, read: '', write: '', line };
    if (!found) this.#addRule(row);
    row.isPrefix = rule.isPrefix;
    if (kinds.includes('read')) row.read = view;
    if (kinds.includes('write')) row.write = view;
  }

  #addRule(row: AccessRow): void {
    if (Buffer.byteLength(row.context) > 32) throw new RangeError('the context is too long; give it 32 bytes or fewer');
    const earlier = this.tables.addRule(row);
    if (earlier && (earlier.read !== row.read || earlier.write !== row.write)) {
      this.#conf.warn(row.line, `as in snmpd, ${this.#conf.locate(earlier.line.id)} decides, and this line is ignored`);
    }
  }

  #addMember(model: number, securityName: string, group: string, line: Line): void {
    if (model === OTHER_MODEL) this.#conf.warn(line, 'TSM and KSM are not supported, so the line has no effect');
    const earlier = this.tables.addMember(model, securityName, group, line);
    if (earlier && earlier.group !== group) {
      this.#conf.warn(
        line,
        `as in snmpd, the name stays in the group that ${this.#conf.locate(earlier.line.id)} gave it`,
      );
    }
  }
}
