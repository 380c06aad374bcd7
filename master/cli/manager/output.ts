import { once } from 'node:events';
import type { SnmpError, StatusName } from '../../../sdk/smi/error-status.js';
import type { Varbind } from '../../../sdk/smi/varbind.js';
import { type Reading, toReading } from '../../manager/readings.js';
import { type NameStyle, showName } from '../../names/show-name.js';
import { print } from '../print.js';
import { type Flags, letters } from './flags.js';
import { jsonReading, jsonText } from './json.js';
import { Mibs } from './mibs.js';
import { objectText } from './object-text.js';
import type { Style } from './value-text.js';

/** Net-SNMP's words, spelling included, since scripts look for them. For the rest it has just the name. */
const REASONS: Partial<Record<StatusName, string>> = {
  tooBig: '(tooBig) Response message would have been too large.',
  noSuchName: '(noSuchName) There is no such variable name in this MIB.',
  badValue: '(badValue) The value given has the wrong type or length.',
  readOnly: '(readOnly) The two parties used do not have access to use the specified SNMP PDU.',
  genErr: '(genError) A general failure occured',
  wrongType: 'wrongType (The set datatype does not match the data type the agent expects)',
  wrongLength: 'wrongLength (The set value has an illegal length from what the agent expects)',
  wrongValue: 'wrongValue (The set value is illegal or unsupported in some way)',
  noCreation: 'noCreation (That table does not support row creation or that object can not ever be created)',
  inconsistentValue: 'inconsistentValue (The set value is illegal or unsupported in some way)',
  resourceUnavailable: 'resourceUnavailable (This is likely a out-of-memory failure within the agent)',
  authorizationError: 'authorizationError (access denied to that object)',
  notWritable: 'notWritable (That object does not support modification)',
  inconsistentName: 'inconsistentName (That object can not currently be created)',
};

const arcsOf = (dotted: string) => dotted.split('.').map(Number);

/** What a command prints, in the form that -O and --json ask for. */
export class Output {
  readonly mibs: Mibs;
  readonly #isJson: boolean;
  /** Undefined: numbers. */
  readonly #nameStyle: NameStyle | undefined;
  readonly #style: Style;
  /** Undefined: values only. */
  readonly #separator: string | undefined;

  constructor(flags: Flags, mibFolders?: readonly string[]) {
    const chosen = letters('-O', flags.O, 'nsSfbqQvxateU');
    const form = [...chosen.keys()].findLast((letter) => 'nsSf'.includes(letter));
    this.#nameStyle = form === 'n' ? undefined : { form, numericIndexes: chosen.has('b') };
    this.mibs = new Mibs(flags, form === 'n', mibFolders);
    this.#isJson = flags.json ?? false;
    this.#style = {
      oid: (dotted) => this.oid(dotted),
      noLabels: chosen.has('e'),
      noRemarks: chosen.has('Q'),
      noUnits: chosen.has('U'),
      quick: chosen.has('q') || chosen.has('Q'),
      rawTicks: chosen.has('t'),
      strings: [...chosen.keys()].findLast((letter) => letter === 'x' || letter === 'a'),
    };
    this.#separator = chosen.has('v') ? undefined : chosen.has('q') && !chosen.has('Q') ? ' ' : ' = ';
  }

  oid(dotted: string): string {
    return this.#nameStyle ? showName(arcsOf(dotted), this.mibs.shown, this.#nameStyle) : `.${dotted}`;
  }

  text(reading: Reading): string {
    const name = this.#separator === undefined ? '' : this.oid(reading.oid) + this.#separator;
    return name + objectText(reading, this.mibs.shown.along(arcsOf(reading.oid)).at(-1), this.#style);
  }

  async varbinds(varbinds: readonly Varbind[]): Promise<void> {
    for (const reading of varbinds.map(toReading))
      await this.line(this.#isJson ? jsonText(jsonReading(reading)) : this.text(reading));
  }

  /** A line that has no place in JSON. */
  async remark(text: string): Promise<void> {
    if (!this.#isJson) await this.line(text);
  }

  /** Resolves when the reader can take more. */
  async line(text: string): Promise<void> {
    if (!print(`${text}\n`)) await once(process.stdout, 'drain');
  }

  errorStatus({ status, blame }: SnmpError, heading: string): void {
    const culprit = blame === undefined ? '' : `Failed object: ${this.oid(blame)}\n\n`;
    process.stderr.write(`${heading}\nReason: ${REASONS[status] ?? status}\n${culprit}`);
    process.exitCode = 2;
  }
}
