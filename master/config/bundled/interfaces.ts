import type { Options } from '../../../subagents/interfaces/options.js';
import { quote } from '../faults.js';
import { folderOf } from '../folder.js';
import { list, optional, type Reader } from '../reader.js';
import { boolean, integer, parsed } from '../scalars.js';
import { section } from '../section.js';

const pattern = parsed((written, { subject }) => {
  if (/^[^\s/]{1,255}$/.test(written)) return written;
  throw new RangeError(`${subject} cannot be ${quote(written)}; write one name or pattern, such as eth0 or "veth*"`);
});

const override = section(
  {
    name: pattern,
    type: optional(integer(1, 2 ** 31 - 1, 'an IANAifType number')),
    speed: optional(integer(0, 10 ** 15 - 1, 'a whole number of bits per second')),
  },
  { required: { name: 'eth0' } },
);

export const options: Reader<Options> = section({
  root: optional(folderOf('proc and sys')),
  include: optional(list(pattern)),
  exclude: optional(list(pattern)),
  writable: optional(boolean),
  notifications: optional(boolean),
  overrides: optional(list(override)),
});
