import { type Oid, parseOid } from '../../sdk/smi/oid.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import { fields, parsing, text, wholeNumber } from '../manager/arguments.js';
import type { RegionStatus } from './status.js';

export interface Question {
  /** In numbers. */
  readonly oid: string;
  /** Absent: the community's, or else the default context. */
  readonly context?: string;
  readonly community?: string;
  /** With `community`: the manager's address. Absent: any that the community takes. */
  readonly from?: string;
  /** With `community`: the security model. Default: v2c. */
  readonly model?: number;
  readonly user?: string;
  /** With `user`. Absent: the highest that it has keys for. */
  readonly level?: number;
}

export interface ServingRegion extends RegionStatus {
  readonly owner: string;
  readonly timeout: number;
}

export interface Verdict {
  readonly allowed: boolean;
  readonly reason: string;
}

export interface AccessDecision {
  /** How the credentials were recognised, and the group and rule that they lead to. */
  readonly steps: readonly string[];
  readonly read: Verdict;
  readonly write: Verdict;
}

export interface LiveRead {
  readonly operation: 'Get' | 'GetNext';
  readonly milliseconds: number;
  /** One of the two. */
  readonly varbind?: Varbind;
  readonly failure?: string;
}

/** What has become of the requests to the winner's owner, since the master's start. */
export interface History {
  readonly requests: number;
  readonly pending: number;
  readonly timeouts: number;
  readonly errors: number;
  /** In milliseconds. */
  readonly p50?: number;
  readonly p99?: number;
}

export interface Explanation {
  readonly context: string;
  readonly winner?: ServingRegion;
  readonly shadowed: readonly (ServingRegion & { readonly reason: string })[];
  /** The first regions that lie below the name. */
  readonly below: readonly ServingRegion[];
  /** Who might have been meant to serve it. */
  readonly hints: readonly string[];
  readonly access?: AccessDecision;
  /** Absent if the access decision allows none. */
  readonly read?: LiveRead;
  readonly history?: History;
}

export type CheckedQuestion = Omit<Question, 'oid'> & { readonly name: Oid };

/** Throws a TypeError. */
export function readQuestion(given: unknown): CheckedQuestion {
  const asked = fields('explain', given, ['oid', 'context', 'community', 'from', 'model', 'user', 'level']);
  const word = (key: keyof typeof asked, most: number) =>
    asked[key] === undefined ? undefined : text(key, asked[key], 0, most);
  const number = (key: keyof typeof asked, most: number) =>
    asked[key] === undefined ? undefined : wholeNumber(key, asked[key], 1, most);
  return {
    name: parsing('oid', () => parseOid(word('oid', 2048) ?? '')),
    context: word('context', 32),
    community: word('community', 255),
    from: word('from', 64),
    model: number('model', 2),
    user: word('user', 32),
    level: number('level', 3),
  };
}
