import { type Oid, parseOid } from '../../sdk/smi/oid.js';
import { BackgroundNames } from '../names/background-names.js';
import type { Reader } from './reader.js';
import { refusalOf, textOf } from './scalars.js';

/** Like `parsed`, for a parser of dotted numbers. The file may have names in their place. */
export function named<Result>(parse: (dotted: string) => Result): Reader<Result> {
  return async (value, place) => {
    const written = textOf(value, place).trim();
    try {
      return parse((await place.names?.expand(written)) ?? written);
    } catch (error) {
      throw refusalOf(error, value, place);
    }
  };
}

export const oid: Reader<Oid> = named(parseOid);

/** Lets `reader` take the built-in names, and those of the MIB files in `folders` and the usual places. */
export function withNames<Result>(folders: readonly string[], reader: Reader<Result>): Reader<Result> {
  return async (value, place) => {
    const names = new BackgroundNames(folders);
    try {
      return await reader(value, { ...place, names });
    } finally {
      await names.close();
    }
  };
}
