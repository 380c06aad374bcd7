import type { SearchRange } from '../agentx/pdu.js';
import { appended } from '../smi/appended.js';
import { compareOids, type Oid } from '../smi/oid.js';
import type { Syntax } from '../smi/syntax.js';
import type { Varbind } from '../smi/varbind.js';
import type { Call, Maybe, RunningCall } from './call.js';

/** Where an object lives, and how it is named in the log. */
export interface Placement {
  readonly oid: Oid;
  readonly context: string;
  readonly label: string;
  /** Seconds. */
  readonly timeout: number;
}

/** A scalar, a table or a raw subtree: all that lies at or below one OID. */
export interface ManagedObject {
  readonly placement: Placement;
  /** The value, noSuchObject or noSuchInstance. */
  get(name: Oid, call: Call): Maybe<Varbind>;
  /** Adds its instances within the range to the harvest, in order, until that is full. */
  next(range: SearchRange, harvest: Harvest, call: RunningCall): Maybe<void>;
  /** The checks of a set that need no callback. Throws an SnmpError. */
  accept(varbind: Varbind): SetVarbind;
  /** Turns this object's share of a set into steps. */
  plan(assignments: readonly Assignment[], call: Call): Maybe<readonly Change[]>;
  /** The declared syntax of an instance, if there is a declaration. */
  syntaxOf?(name: Oid): Syntax | undefined;
  /** Stops its timers. */
  dispose?(): void;
}

/** One varbind of a set, as callbacks see it. */
export interface SetVarbind {
  readonly oid: string;
  /** As the object's callbacks get it. */
  readonly value: unknown;
  /** For a cell: the column's name. */
  readonly column?: string;
  /** For a cell: the index fields of its row. */
  readonly index?: Readonly<Record<string, unknown>>;
}

export interface Assignment {
  readonly object: ManagedObject;
  readonly varbind: Varbind;
  readonly accepted: SetVarbind;
  /** In the TestSet, counted from 1. */
  readonly position: number;
}

/** What one scalar or one row does in each phase of a set. Each method may return a promise. */
export interface Change {
  /** Whether its commit may answer with the statuses of a test. */
  readonly mayRefuse?: boolean;
  readonly assignments: readonly Assignment[];
  test(call: RunningCall): unknown;
  commit(call: RunningCall): unknown;
  undo(call: RunningCall): unknown;
  cleanup(call: RunningCall): unknown;
}

/** Collects the answers for one search range, up to a count and to roughly a size on the wire. */
export class Harvest {
  varbinds: Varbind[] = [];
  readonly #limit: number;
  #room: number;

  constructor(limit: number, bytes: number) {
    this.#limit = limit;
    this.#room = bytes;
  }

  get wanted(): number {
    return this.#room > 0 ? this.#limit - this.varbinds.length : 0;
  }

  add(varbind: Varbind): void {
    this.varbinds = appended(this.varbinds, varbind);
    this.#room -= weightOf(varbind);
  }
}

/** About the least that a varbind can take in an SNMP message. */
export function weightOf({ name, value }: Varbind): number {
  return name.length + (typeof value === 'object' && value !== null ? value.length : 0);
}

export function isAfterStart(name: Oid, range: SearchRange): boolean {
  return compareOids(name, range.start) >= (range.include ? 0 : 1);
}

export function isBeforeEnd(name: Oid, range: SearchRange): boolean {
  return range.end.length === 0 || compareOids(name, range.end) < 0;
}
