import type { Agent } from '../../sdk/index.js';
import type { KernelFiles } from './kernel-files.js';
import type { Options } from './options.js';
import { Reading } from './reading.js';

/** By group and name, as in `IpInReceives`, `IpExtInOctets` and `Udp6NoPorts`. */
export type Counters = ReadonlyMap<string, bigint>;

export function kernelCounters(files: KernelFiles): Reading<Counters> {
  return new Reading<Counters>(
    () =>
      new Map([
        ...parseHeadedCounters(files.text('proc/net/snmp')),
        ...parseHeadedCounters(files.text('proc/net/netstat')),
        ...parseListedCounters(files.text('proc/net/snmp6')),
      ]),
  );
}

/** A line of names, then a line of values. Kernels differ in which they have, and a group may come several times. */
function* parseHeadedCounters(text: string): Iterable<[string, bigint]> {
  let names: string[] = [];
  for (const line of text.split('\n')) {
    const words = line.trim().split(/\s+/);
    const [group = '', first = ''] = words;
    if (!isInteger(first)) names = words;
    else if (group === names[0]) {
      for (const [at, word] of words.entries()) {
        if (names[at] && isInteger(word)) yield [`${group.slice(0, -1)}${names[at]}`, BigInt(word)];
      }
    }
  }
}

/** A name and a value on each line. */
export function* parseListedCounters(text: string): Iterable<[string, bigint]> {
  for (const [, name = '', digits = ''] of text.matchAll(/^(\w+)[ \t]+(\d+)/gm)) yield [name, BigInt(digits)];
}

const isInteger = (word: string) => /^-?\d+$/.test(word);

/** Of those that the kernel has; nothing if it has none. */
function sumOf(counters: Counters, names: readonly string[]): bigint | undefined {
  const values = names.flatMap((name) => counters.get(name) ?? []);
  return values.length > 0 ? values.reduce((sum, value) => sum + value) : undefined;
}

/** Cut before it becomes a number, which would round the low bits of a great value. */
export function low32(value: bigint | undefined): number | undefined {
  return value === undefined ? undefined : Number(BigInt.asUintN(32, value));
}

/** Its last sub-identifier, its name, and its type unless that is Counter32. */
export type KernelScalar = readonly [id: number, name: string, type?: 'Integer32' | 'Gauge32'];

/** `sourcesOf` names the kernel's values that add up to a scalar. By default it is the scalar's name, capitalised. */
export function serveKernelScalars(
  agent: Agent<Options>,
  counters: Reading<Counters>,
  group: string,
  scalars: readonly KernelScalar[],
  sourcesOf = (name: string) => [name.replace(/^./, (letter) => letter.toUpperCase())],
): void {
  for (const [id, name, type = 'Counter32'] of scalars) {
    const sources = sourcesOf(name);
    const read = (all: Counters) => {
      const value = sumOf(all, sources);
      return type === 'Counter32' || value === undefined ? low32(value) : Number(value);
    };
    agent.scalar(`${group}.${id}`, { name, type, get: () => counters.use(read) });
  }
}
