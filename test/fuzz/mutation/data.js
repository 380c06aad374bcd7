import { EDGES, mutateBytes, SIZES } from './bytes.js';

/** Past the limit of a request. The encoder keeps its largest buffer, which a run would take for a leak. */
const MAX_TEXT = 100_000;

const isMap = (value) => value?.constructor === Object;
const isBranch = (value) => Array.isArray(value) || isMap(value);
const sizeOf = (value) => (isBranch(value) ? Object.values(value).reduce((sum, part) => sum + sizeOf(part), 1) : 1);

/** A copy of what MessagePack can carry, with one part changed. `words` are keys and strings that the reader knows. */
export function mutateData(random, value, words) {
  if (random.below(sizeOf(value)) === 0) return replacement(random, value, words);
  const entries = Object.entries(value);
  const at = random.pick(entries.flatMap(([, part], i) => Array(sizeOf(part)).fill(i)));
  const [key, part] = entries[at];
  const changed = random.chance(0.1) ? [] : [[key, mutateData(random, part, words)]];
  const all = entries.toSpliced(at, 1, ...changed);
  return Array.isArray(value) ? all.map(([, each]) => each) : Object.fromEntries(all);
}

function replacement(random, value, words) {
  const anything = () =>
    random.pick([
      null,
      undefined,
      true,
      -1,
      0.5,
      Number.NaN,
      2n ** 63n,
      '',
      'x',
      [],
      [1],
      {},
      new Date(0),
      Buffer.of(1),
    ]);
  if (random.chance(0.3)) return anything();
  if (typeof value === 'number') return random.pick(EDGES);
  if (value instanceof Uint8Array) return random.pick([mutateBytes(random, value), random.bytes(random.pick(SIZES))]);
  if (typeof value === 'string') {
    const edited = mutateBytes(random, Buffer.from(value)).toString();
    const repeated = value.repeat(40).slice(0, MAX_TEXT);
    return random.pick([edited, random.pick(words), repeated, `${value}.${random.pick(EDGES)}`]);
  }
  if (Array.isArray(value)) return [...value, random.pick(value) ?? anything()];
  return isMap(value) ? { ...value, [random.pick(words)]: random.pick([anything(), random.pick(words)]) } : anything();
}
