import type { DiskCheck, Options, ProcessCheck } from '../../../subagents/host/options.js';
import { quote, refusal } from '../faults.js';
import { folderOf } from '../folder.js';
import { list, optional, type Reader } from '../reader.js';
import { boolean, integer, parsed } from '../scalars.js';
import { section } from '../section.js';

const MAX_INTEGER = 2 ** 31 - 1;
const kilobytes = optional(integer(0, MAX_INTEGER, 'a whole number of kB'));
const count = optional(integer(0, MAX_INTEGER));

const percentage = optional(
  parsed((written, { subject }) => {
    const number = Number(/^(\d+) ?%?$/.exec(written)?.[1]);
    if (number <= 100) return number;
    throw new RangeError(`${subject} cannot be ${quote(written)}; write a whole percentage from 0 to 100`);
  }),
);

// It lies beneath `root`, so the configuration's folder has no bearing on it.
const mountPoint = parsed((written, { subject }) => {
  if (written.startsWith('/')) return written;
  throw new RangeError(`${subject} cannot be ${quote(written)}; write the full path of a mount point, such as /var`);
});

const diskFields = section(
  { path: mountPoint, minFree: kilobytes, minPercent: percentage },
  { required: { path: '/var' }, shorthand: 'path' },
);

const disk: Reader<DiskCheck> = async (value, place) => {
  const check = await diskFields(value, place);
  if (check.minFree === undefined || check.minPercent === undefined) return check;
  throw refusal(value.line, 'a disk has both "minFree" and "minPercent"; keep one of the two');
};

const processName = parsed((written, { subject }) => {
  if (written !== '') return written;
  throw new RangeError(`${subject} is empty; write the name of a process, such as sshd`);
});

const processFields = section(
  { name: processName, max: count, min: count },
  { required: { name: 'sshd' }, shorthand: 'name' },
);

const processCheck: Reader<ProcessCheck> = async (value, place) => {
  const check = await processFields(value, place);
  if (!check.max || (check.min ?? 0) <= check.max) return check;
  throw refusal(value.line, `"min" is ${check.min}, which is above "max"; lower it to ${check.max} or less`);
};

const loadAverages = list(
  parsed((written, { subject }) => {
    if (/^(\d{1,7}(\.\d*)?|\.\d+)$/.test(written)) return Number(written);
    throw new RangeError(`${subject} cannot be ${quote(written)}; write load averages, such as [12, 10, 5.5]`);
  }),
);

const load: Reader<number[]> = async (value, place) => {
  const limits = await loadAverages(value, place);
  if (limits.length <= 3) return limits;
  throw refusal(value.line, `"load" has ${limits.length} values; write at most three, for 1, 5 and 15 minutes`);
};

export const options: Reader<Options> = section({
  root: optional(folderOf('proc and sys')),
  disks: list(disk),
  allDisks: percentage,
  load,
  processes: list(processCheck),
  minSwap: kilobytes,
  skipNfs: optional(boolean),
  realStorageUnits: optional(boolean),
});
