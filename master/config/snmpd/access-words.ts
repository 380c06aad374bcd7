import { SecurityLevel, SecurityModel } from '../../access/principal.js';

/** Stands for TSM and KSM, which no request to this master has. */
export const OTHER_MODEL = 4;

const MODELS = new Map<string, number>([...Object.entries(SecurityModel), ['tsm', OTHER_MODEL], ['ksm', OTHER_MODEL]]);

const LEVELS = new Map<string, number>([
  ['noauth', SecurityLevel.noAuthNoPriv],
  ['auth', SecurityLevel.authNoPriv],
  ['priv', SecurityLevel.authPriv],
  ...Object.entries(SecurityLevel).map(([name, level]) => [name.toLowerCase(), level] as const),
]);

// A word in the wrong place may be a secret, so none is shown.

export function modelOf(word: string): number {
  const model = MODELS.get(word.toLowerCase());
  if (model === undefined) throw new RangeError('the security model is unknown; write any, v1, v2c or usm');
  return model;
}

export function levelOf(word: string): number {
  const level = LEVELS.get(word.toLowerCase());
  if (level === undefined) throw new RangeError('the security level is unknown; write noauth, auth or priv');
  return level;
}

export function isPrefixWord(word: string): boolean {
  if (!/^(exact|prefix|0)$/i.test(word)) throw new RangeError('the context match is unknown; write exact or prefix');
  return /^p/i.test(word);
}

/** `read,write` and the like. The other kinds are snmptrapd's. */
export function kindsOf(word: string): string[] {
  const kinds = word.toLowerCase().split(/[,|:]/);
  if (kinds.every((kind) => /^(read|write|notify|log|execute|net)$/.test(kind))) return kinds;
  throw new RangeError('the type of access is unknown; write read, write or read,write');
}

/** A context, or a prefix and `*`. */
export function contextOf(word: string): { context: string; isPrefix: boolean } {
  return { context: word.replace(/\*$/, ''), isPrefix: word.endsWith('*') };
}
