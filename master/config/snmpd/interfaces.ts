import { KINDS } from '../../names/built-in-syntaxes.js';
import { quote } from '../faults.js';
import type { Conf } from './conf.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { isYes, splitAtSpaces, splitWords, usage } from './words.js';

/** The options of the interfaces subagent. */
export async function readInterfaces(conf: Conf): Promise<object> {
  const include: Draft[] = [];
  const overrides: Draft[] = [];
  let notifications: Draft;
  await conf.read({
    interface(line) {
      const [name, type = '', speed = ''] = splitWords(line.rest);
      if (!/^\d+$/.test(speed)) throw usage('interface NAME TYPE SPEED, with the speed in bits per second');
      // The last line for a name counts.
      overrides.unshift(at(line, { name, type: typeOf(type), speed: Number(speed) }));
    },
    include_ifmib_iface_prefix(line) {
      include.push(...splitAtSpaces(line.rest.replace(/[ \t]#.*/, '')).map((word) => at(line, patternOf(word))));
    },
    linkUpDownNotifications(line) {
      notifications = at(line, isYes(line.rest));
    },
  });
  return { include: unlessEmpty(include), overrides: unlessEmpty(overrides), notifications };
}

function typeOf(word: string): number {
  const type = /^\d+$/.test(word) ? Number(word) : KINDS.ifType?.syntax?.labels?.get(word);
  if (type === undefined) throw new RangeError(`the type ${quote(word)} is not known; write its IANAifType number`);
  return type;
}

/** A prefix may be a regular expression. */
function patternOf(expression: string): string {
  const [, body, end] = /^\^?((?:[\w:@-]|\\\.|\.\*?)+)(\$?)$/.exec(expression) ?? [];
  if (body === undefined)
    throw new RangeError(`${quote(expression)} is not supported; use only parts of names, with ^, $, . and .*`);
  const middle = body.replace(/\\\.|\.\*?/g, (part) => (part === '.*' ? '*' : part === '.' ? '?' : '.'));
  return `${middle}${end ? '' : '*'}`;
}
