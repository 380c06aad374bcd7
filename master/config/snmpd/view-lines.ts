import { formatOid, parseOid } from '../../../sdk/smi/oid.js';
import type { BackgroundNames } from '../../names/background-names.js';
import { quote } from '../faults.js';
import { ALL } from '../views.js';
import type { Conf, Line } from './conf.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { FreeNames } from './free-names.js';
import { octets, splitAtSpaces, splitWords, storedName, usage } from './words.js';

interface Family {
  readonly subtree: string;
  /** In hex, without the octets of ones at its end. */
  readonly mask: string;
  readonly included: boolean;
  readonly line: Line;
}

/** snmpd's own view of everything. */
export const EVERYTHING = '_all_';

/** snmpd's views. One that is not defined is empty. */
export class Views {
  readonly #conf: Conf;
  readonly #names: BackgroundNames;
  readonly #families = new Map<string, Map<string, Family>>();
  readonly #spellings = new FreeNames([ALL]);
  #emptyView: string | undefined;

  constructor(conf: Conf, names: BackgroundNames) {
    this.#conf = conf;
    this.#names = names;
  }

  /** `view NAME TYPE OID [MASK]` */
  async readView(line: Line): Promise<void> {
    const [name = '', type = '', subtree, ...maskWords] = splitAtSpaces(line.rest);
    if (!subtree || !/^(in|ex)cluded$/i.test(type)) throw usage('view NAME included|excluded OID [MASK]');
    const included = /^in/i.test(type);
    const parts = maskWords.flatMap((word) => word.split(/[.:]/)).filter(Boolean);
    if (maskWords.some((word) => word.startsWith('#'))) {
      const cause = 'snmpd takes a comment here for a mask, and ignores the line';
      if (included) return this.#conf.warn(line, `${cause}, as does agentxd; give the comment a line of its own`);
      throw new RangeError(`${cause}, so nothing is hidden; give the comment a line of its own`);
    }
    if (!parts.every((part) => /^(0x)?[\da-f]+$/i.test(part))) {
      throw new RangeError(`${quote(maskWords.join(' '))} is not a mask; write octets in hex, such as ff:a0`);
    }
    const digits = parts.map((part) => part.replace(/^0x/i, '').padStart(2, '0'));
    if (digits.some((each) => each.length > 2)) {
      this.#conf.warn(line, 'as in snmpd, only the last two digits of each part of a mask count; write it as ff:a0');
    }
    await this.add(name, subtree, line, included, digits.map((each) => each.slice(-2)).join(''));
  }

  /** `vacmView STATUS STORAGE TYPE NAME OID MASK` */
  async readStored(line: Line): Promise<void> {
    const [, , type, name = '', subtree, mask = ''] = splitWords(line.rest);
    if (!subtree) throw usage('it as snmpd does');
    await this.add(storedName(name), subtree, line, type === '1', octets(mask).toString('hex'));
  }

  async add(view: string, written: string, line: Line, included = true, hex = ''): Promise<void> {
    const subtree = formatOid(parseOid(await this.#names.expand(written.replace(/(?<=.)\.$/, ''))));
    const family = { subtree, mask: hex.toLowerCase().replace(/(ff)+$/, ''), included, line };
    const families = this.#families.get(view) ?? new Map<string, Family>();
    if (view === EVERYTHING && families.size === 0) {
      for (const root of '012') families.set(root, { subtree: root, mask: '', included: true, line });
    }
    this.#families.set(view, families);
    this.#spellings.reserve(view);
    const earlier = families.get(subtree);
    if (!earlier) return void families.set(subtree, family);
    if (earlier.mask === family.mask && earlier.included === included) return;
    const cause = `${this.#conf.locate(earlier.line.id)} already has this subtree`;
    if (earlier.mask !== family.mask && !included) {
      throw new RangeError(`${cause} with another mask; change a number that one of the masks ignores`);
    }
    this.#conf.warn(line, `${cause}, so this line is ignored`);
  }

  /** A view's name in the YAML; undefined if it is empty. For use once all views are read. */
  nameOf(view: string): string | undefined {
    if (this.#families.has(view)) return this.#spellings.of(view);
    return view === EVERYTHING ? ALL : undefined;
  }

  /** The name of a view with nothing in it. */
  get empty(): string {
    this.#emptyView ??= this.#spellings.unused('none');
    return this.#emptyView;
  }

  draft(): Draft {
    const views = new Map<string, Draft>();
    for (const [view, bySubtree] of this.#families) {
      const families = [...bySubtree.values()];
      const list = (wanted: boolean) => unlessEmpty(families.filter(({ included }) => included === wanted).map(entry));
      views.set(
        this.#spellings.of(view),
        at((families[0] as Family).line, { include: list(true), exclude: list(false) }),
      );
    }
    if (this.#emptyView) views.set(this.#emptyView, {});
    return unlessEmpty(views);
  }
}

function entry({ subtree, mask, line }: Family): Draft {
  return at(line, mask === '' ? subtree : { subtree, mask: mask.replace(/..(?=.)/g, '$&:') });
}
