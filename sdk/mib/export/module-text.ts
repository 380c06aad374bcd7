import { compareOids, formatOid, type Oid } from '../../smi/oid.js';
import { capitalized } from './descriptors.js';
import type { NameTree } from './name-tree.js';
import { type ConceptualTable, entryOf, type Leaf } from './object-types.js';
import { KNOWN_NODES } from './placement.js';
import { longText, shortText } from './quoted-text.js';
import { braced, defaultText, moduleOfType, syntaxLines, typeName } from './syntax-clause.js';

export interface Identity {
  readonly oid: Oid;
  readonly updated: Date;
  readonly organization: string;
  readonly contact: string;
  readonly description: string;
}

const SMI = 'SNMPv2-SMI';
const CONF = 'SNMPv2-CONF';
const STATUS = 'STATUS      current';
const indented = (lines: readonly string[]) => lines.map((line) => line && `    ${line}`);

/** Collects the definitions of a module, and imports whatever they use. All OIDs must have their names by now. */
export class ModuleText {
  readonly #names: NameTree;
  readonly #imports = new Map<string, Set<string>>();
  readonly #definitions: { readonly oid: Oid; readonly text: string }[] = [];
  #identity: Oid = [];

  constructor(names: NameTree) {
    this.#names = names;
  }

  identity({ oid, updated, organization, contact, description }: Identity): void {
    const day = `${updated.toISOString().slice(0, 10).replaceAll('-', '')}0000Z`;
    this.#identity = oid;
    this.#define(oid, this.#import('MODULE-IDENTITY', SMI), [
      `LAST-UPDATED "${day}"`,
      shortText('ORGANIZATION', organization),
      ...longText('CONTACT-INFO', contact),
      ...longText('DESCRIPTION', description),
      `REVISION "${day}"`,
      ...longText('DESCRIPTION', "Exported from the subagent's declarations."),
    ]);
  }

  node(oid: Oid): void {
    this.#definitions.push({ oid, text: `${this.#names.nameOf(oid)} OBJECT IDENTIFIER ${this.#assignment(oid)}` });
  }

  leaf({ oid, syntax, units, access, description, default: value }: Leaf): void {
    const from = moduleOfType(syntax);
    if (from) this.#import(syntax.type, from);
    this.#objectType(
      oid,
      [...syntaxLines(syntax), ...(units ? [shortText('UNITS      ', units)] : [])],
      access,
      description,
      value === undefined ? [] : [`DEFVAL      { ${defaultText(syntax, value, (at) => this.#refer(at))} }`],
    );
  }

  table({ oid, description, index, augments, columns }: ConceptualTable): void {
    const entry = entryOf(oid);
    const type = capitalized(this.#names.nameOf(entry));
    const parts = index.map((part) => (part.implied ? 'IMPLIED ' : '') + this.#refer(part.oid));
    const rows = augments ? braced('AUGMENTS   ', [this.#refer(augments)]) : braced('INDEX      ', parts);
    this.#objectType(oid, [`SYNTAX      SEQUENCE OF ${type}`], 'not-accessible', description, []);
    this.#objectType(entry, [`SYNTAX      ${type}`], 'not-accessible', `A row of ${this.#refer(oid)}.`, rows);

    const width = Math.max(...columns.map((column) => this.#refer(column.oid).length));
    const fields = columns.map((column) => `    ${this.#refer(column.oid).padEnd(width)} ${typeName(column.syntax)}`);
    this.#definitions.push({ oid: entry, text: `${type} ::= SEQUENCE {\n${fields.join(',\n')}\n}` });
    for (const column of columns) this.leaf(column);
  }

  /** RFC 2580 3.1: every accessible object has to be in a group. */
  conformance(group: Oid, compliance: Oid, members: readonly Oid[]): void {
    const objects = [...members].sort(compareOids).map((oid) => this.#refer(oid));
    this.#define(group, this.#import('OBJECT-GROUP', CONF), [
      ...braced('OBJECTS    ', objects),
      STATUS,
      ...longText('DESCRIPTION', 'All objects of this module.'),
    ]);
    this.#define(compliance, this.#import('MODULE-COMPLIANCE', CONF), [
      STATUS,
      ...longText('DESCRIPTION', 'What the subagent implements.'),
      'MODULE',
      ...indented(braced('MANDATORY-GROUPS', [this.#refer(group)])),
    ]);
  }

  /** RFC 2578 3: the MODULE-IDENTITY comes first. The rest is in the order of the tree. */
  finish(module: string): string {
    const rank = (oid: Oid) => (oid === this.#identity ? 0 : 1);
    const definitions = [...this.#definitions].sort((a, b) => rank(a.oid) - rank(b.oid) || compareOids(a.oid, b.oid));
    const imports = [...this.#imports].map(([from, symbols]) => {
      const lines = `${[...symbols].sort().join(', ')}`.match(/\S.{0,66}(?:,|$)/g) ?? [];
      return indented([...lines, `    FROM ${from}`]).join('\n');
    });
    const parts = [`${module} DEFINITIONS ::= BEGIN`, `IMPORTS\n${imports.join('\n')};`];
    return `${[...parts, ...definitions.map(({ text }) => text), 'END'].join('\n\n')}\n`;
  }

  #objectType(oid: Oid, syntax: string[], access: string, description: string, last: string[]): void {
    this.#define(oid, this.#import('OBJECT-TYPE', SMI), [
      ...syntax,
      `MAX-ACCESS  ${access}`,
      STATUS,
      ...longText('DESCRIPTION', description),
      ...last,
    ]);
  }

  #define(oid: Oid, macro: string, clauses: readonly string[]): void {
    const lines = [`${this.#names.nameOf(oid)} ${macro}`, ...indented([...clauses, this.#assignment(oid)])];
    this.#definitions.push({ oid, text: lines.join('\n') });
  }

  #assignment(oid: Oid): string {
    return `::= { ${this.#refer(oid.slice(0, -1))} ${oid.at(-1)} }`;
  }

  #refer(oid: Oid): string {
    const name = this.#names.nameOf(oid);
    return name !== 'iso' && name === KNOWN_NODES.get(formatOid(oid)) ? this.#import(name, SMI) : name;
  }

  #import(symbol: string, from: string): string {
    this.#imports.set(from, (this.#imports.get(from) ?? new Set<string>()).add(symbol));
    return symbol;
  }
}
