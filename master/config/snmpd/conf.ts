import { OperatorError } from '../../operator-error.js';
import { causeAndFix, type Fault, report } from '../faults.js';

export interface Line {
  /** Counts through all files in the order of reading. It is what the readers take for a line number. */
  readonly id: number;
  /** The directive as it is written, and in lower case. */
  readonly word: string;
  readonly name: string;
  /** What follows it. */
  readonly rest: string;
  /** Where relative paths start. */
  readonly folder: string;
  /** `snmp` for a setting of Net-SNMP's library. */
  readonly section: 'snmpd' | 'snmp' | 'agentx';
  /** It is not UTF-8, and was read as Latin-1. */
  readonly recoded: boolean;
}

/** Those that snmpd takes in an `[snmp]` or `[agentx]` section too. It ignores the others there. */
const SHARED = {
  snmp: /^(persistentdir|nopersistentload|clientaddr|disablesnmpv|sourcefilter|sendmessagemaxsize|mibdirs)/,
  agentx: /^agentx/,
};

const MAX_WARNINGS = 200;

export function isInItsSection({ section, name }: Line): boolean {
  return section === 'snmpd' || SHARED[section].test(name);
}

/** The lines of an snmpd.conf and of all that it includes, and what has been found wrong with them. */
export class Conf {
  /** By ID. */
  readonly lines = new Map<number, Line>();
  /** The directives that somebody has asked for, by their lower-case names. */
  readonly supported = new Map<string, string>();
  readonly #origins: string[] = [];
  readonly #faults: Fault[] = [];
  readonly #warnings: Fault[] = [];

  /** Gives a `FILE:LINE` its ID. */
  place(origin: string): { id: number } {
    return { id: this.#origins.push(origin) };
  }

  readonly locate = (id: number): string => this.#origins[id - 1] ?? 'snmpd.conf';

  /** The lines of these directives, in order. */
  all(...directives: string[]): Line[] {
    const names = new Set(directives.map((directive) => directive.toLowerCase()));
    for (const directive of directives) this.supported.set(directive.toLowerCase(), directive);
    return [...this.lines.values()].filter((line) => names.has(line.name) && isInItsSection(line));
  }

  /** Gives each line to the function for its directive, in order. A RangeError becomes a fault of the line. */
  async read(readers: Readonly<Record<string, (line: Line) => unknown>>): Promise<void> {
    const byName = new Map(Object.entries(readers).map(([directive, read]) => [directive.toLowerCase(), read]));
    for (const line of this.all(...Object.keys(readers))) {
      try {
        if (line.rest === '') throw new RangeError('nothing follows it; write its value, or remove the line');
        await byName.get(line.name)?.(line);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        this.fail(line, causeAndFix(error));
      }
    }
  }

  warn({ id }: { id: number }, message: string): void {
    this.#warnings.push({ line: id, message: this.#withDirective(id, message) });
  }

  fail({ id }: { id: number }, message: string): void {
    this.#faults.push({ line: id, message: this.#withDirective(id, message) });
  }

  /** Throws an OperatorError if anything has failed. */
  stopAtFaults(): void {
    if (this.#faults.length > 0) throw new OperatorError(report(this.#faults, this.locate));
  }

  get warnings(): string[] {
    const inOrder = this.#warnings.toSorted((a, b) => a.line - b.line);
    const [next, ...others] = inOrder.splice(MAX_WARNINGS);
    if (next) inOrder.push({ line: next.line, message: `${others.length + 1} more warnings from here on` });
    return [...new Set(inOrder.map((warning) => report([warning], this.locate)))];
  }

  #withDirective(id: number, message: string): string {
    const directive = this.supported.get(this.lines.get(id)?.name ?? '');
    const text = message.replace('under "mibs" in the configuration', 'in a line "[snmp] mibdirs +FOLDER"');
    return directive ? `${directive}: ${text}` : text;
  }
}
