import { OperatorError } from '../operator-error.js';
import { Refusal, refusal, report, withPlaces } from './faults.js';
import { readConfig } from './load.js';
import type { Config } from './model.js';
import { MAX_DEPTH } from './yaml-syntax.js';
import type { Value } from './yaml-tree.js';

const NAME = 'config';

/** Validates settings that a program gives. A fault is placed by its path, such as `config.users[0].auth`. */
export async function configFromObject(settings: object): Promise<Config> {
  const paths: string[] = [];
  const locate = (line: number) => paths[line - 1] ?? NAME;

  function toValue(part: unknown, path: string, depth: number): Value {
    const line = paths.push(path);
    if (depth > MAX_DEPTH) throw refusal(1, 'it contains itself, or is nested too deeply');
    if (Array.isArray(part))
      return { kind: 'list', line, items: Array.from(part, (item, i) => toValue(item, `${path}[${i}]`, depth + 1)) };
    if (part == null || ['string', 'number', 'boolean', 'bigint'].includes(typeof part)) {
      return { kind: 'text', line, text: String(part ?? ''), plain: part == null, multiline: false, idleAnchor: false };
    }
    if (![Object.prototype, null].includes(Object.getPrototypeOf(part)))
      throw refusal(line, 'this is not plain data; write text, a number, a boolean, an array or an object literal');
    const entries = Object.entries(part as object)
      .filter(([, inner]) => inner !== undefined)
      .map(([key, inner]) => {
        const value = toValue(inner, `${path}.${key}`, depth + 1);
        return { key, line: value.line, value, merged: false };
      });
    return { kind: 'mapping', line, entries };
  }

  try {
    const place = { file: NAME, folder: process.cwd(), subject: 'the configuration', locate, isEmbedded: true };
    return await readConfig(toValue(settings, NAME, 0), place);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const faults = error.faults.map(({ line, message }) => ({ line, message: withPlaces(message, locate) }));
    throw new OperatorError(report(faults, locate));
  }
}
