import { OperatorError } from '../operator-error.js';

export interface Fault {
  readonly line: number;
  /** `cause; fix` */
  readonly message: string;
}

/** What is wrong with a file, on its way up to the place that knows the file's name. */
export class Refusal extends Error {
  constructor(readonly faults: readonly Fault[]) {
    super(faults[0]?.message);
  }
}

export const MAX_REPORTED = 20;
const MAX_QUOTED = 80;

export function refusal(line: number, message: string): Refusal {
  return new Refusal([{ line, message }]);
}

/** Reads every item even after one is refused, so that the operator learns of all faults in one run. */
export async function readEach<Item, Result>(
  items: Iterable<Item>,
  read: (item: Item) => Result | Promise<Result>,
  earlierFaults: readonly Fault[] = [],
): Promise<Result[]> {
  const results: Result[] = [];
  const faults = [...earlierFaults];
  for (const item of items) {
    try {
      results.push(await read(item));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      for (const fault of error.faults) faults.push(fault);
    }
  }
  if (faults.length > 0) throw new Refusal(faults);
  return results;
}

/** Runs `read`, and turns its refusal into one `FILE:LINE: cause; fix` line for each fault. */
export async function reportingFaults<Result>(file: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Refusal ? new OperatorError(report(error.faults, (line) => `${file}:${line}`)) : error;
  }
}

/** The faults in order, a line each. `locate` gives `FILE:LINE`. */
export function report(faults: readonly Fault[], locate: (line: number) => string): string {
  const format = ({ line, message }: Fault) => showInvisible(`${locate(line)}: ${message}`);
  // A fault under an anchor is met once for each alias.
  const distinct = new Map(faults.map((fault) => [`${fault.line} ${fault.message}`, fault]));
  const sorted = [...distinct.values()].sort((a, b) => a.line - b.line);
  const [next, ...others] = sorted.splice(MAX_REPORTED);
  if (next) {
    sorted.push({ line: next.line, message: `${others.length + 1} more from here on; mend the faults above first` });
  }
  return sorted.map(format).join('\n');
}

/** For a message that points to another line, where the values do not come from one file. */
export function withPlaces(message: string, locate: (line: number) => string): string {
  return message.replace(/\bon line (\d+)/g, (_, line) => `at ${locate(Number(line))}`);
}

/** The shared parsers write `cause: fix`, and a fault has `cause; fix`. */
export function causeAndFix({ message }: RangeError): string {
  return message.replace(/^(".*" is not an? [\w ]+): /, '$1; ');
}

/** Keeps a fault on one line, and reveals why a key that looks right is not. */
function showInvisible(text: string): string {
  return text.replace(/(?! )[\p{Cc}\p{Cf}\p{Z}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** Text from the file, fit for a message. Never for what may be a secret. */
export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text);
}
