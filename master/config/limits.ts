import { MAX_OID_LENGTH } from '../../sdk/smi/oid.js';
import { DEFAULT_LIMITS, type LimitName, type LimitValues } from '../limits.js';
import { MIN_MESSAGE_SIZE } from '../message/v3-message.js';
import { optional, type Reader } from './reader.js';
import { integer } from './scalars.js';
import { section } from './section.js';

/** Where a protocol has a word to say. */
const RANGES: Partial<Record<LimitName, [number, number]>> = {
  messageBytes: [MIN_MESSAGE_SIZE, DEFAULT_LIMITS.messageBytes],
  oidLength: [2, MAX_OID_LENGTH],
  pduBytes: [1024, 2 ** 30],
};

/** A Map holds 2^24 entries. */
const usualRange = (name: string): [number, number] => [1, name.endsWith('Bytes') ? 2 ** 30 : 16_000_000];

export const limits: Reader<Partial<LimitValues>> = section(
  Object.fromEntries(
    Object.keys(DEFAULT_LIMITS).map((name) => [
      name,
      optional(integer(...(RANGES[name as LimitName] ?? usualRange(name)))),
    ]),
  ),
);
