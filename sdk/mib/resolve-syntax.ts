import { ANY_SIZE, INT32, UINT32 } from '../smi/base-types.js';
import type { Span } from '../smi/syntax.js';
import { BASE_FILE } from './base-modules.js';
import type { BaseType, MibSyntax } from './model.js';
import type { Scope } from './scope.js';
import { Fault, quoted } from './source.js';
import type { TypeDefinition, WrittenSyntax } from './syntax-tree.js';

const PRIMITIVES: ReadonlyMap<string, BaseType> = new Map([
  ['INTEGER', 'Integer32'],
  ['OCTET STRING', 'OctetString'],
  ['OBJECT IDENTIFIER', 'ObjectIdentifier'],
  ['BITS', 'Bits'],
]);
/** RFC 2578 2, by the number in `[APPLICATION n]`. 7 was UInteger32. */
const APPLICATION_TYPES: readonly (BaseType | undefined)[] = [
  'IpAddress',
  'Counter32',
  'Gauge32',
  'TimeTicks',
  'Opaque',
  undefined,
  'Counter64',
  'Unsigned32',
];
const MAX_NAMED_TYPES = 32;
const LIMITS: Partial<Record<BaseType, Span>> = { Integer32: INT32, Unsigned32: UINT32, Gauge32: UINT32 };

/** Follows a syntax down to its base type. Throws a Fault. */
export function resolveSyntax(written: WrittenSyntax, from: Scope): MibSyntax {
  const layers = [written];
  const trail: TypeDefinition[] = [];
  const conventions: string[] = [];
  let scope = from;
  let base = baseOf(written);
  while (!base) {
    const { type } = layers.at(-1) as WrittenSyntax;
    const refuse = (message: string) => new Fault(scope.module.source, type.at, message);
    if (/^(SEQUENCE|CHOICE|NULL)/.test(type.text) && type.text === type.text.toUpperCase())
      throw refuse(`an object cannot have the type ${type.text}`);
    const found = scope.find('types', type);
    const { name, syntax } = found.definition;
    if (trail.includes(found.definition))
      throw refuse(`these types are defined by each other in a cycle: ${[...conventions, name.text].join(' -> ')}`);
    if (trail.push(found.definition) > MAX_NAMED_TYPES)
      throw refuse(`types are nested more than ${MAX_NAMED_TYPES} deep here`);
    if (!syntax)
      throw new Fault(
        found.scope.module.source,
        name.at,
        `the type ${quoted(name.text)} has no syntax that can be read`,
      );

    scope = found.scope;
    layers.push(syntax);
    base = baseOf(syntax);
    const isBaseType = base && scope.module.source.file === BASE_FILE && scope.module.name.endsWith('-SMI');
    if (!isBaseType) conventions.push(`${scope.module.name}::${name.text}`);
    else if (name.text === 'Unsigned32') base = 'Unsigned32';
  }
  const nearest = <Key extends 'range' | 'size' | 'labels'>(key: Key) => layers.find((layer) => layer[key])?.[key];
  const refined = sharedRefinements(
    base,
    { range: nearest('range'), size: nearest('size'), labels: nearest('labels') },
    (message) => from.module.source.warn(written.type.at, message),
  );
  return { base, conventions, displayHint: trail.find((type) => type.displayHint)?.displayHint, ...refined };
}

function baseOf({ type, application }: WrittenSyntax): BaseType | undefined {
  return application === undefined ? PRIMITIVES.get(type.text) : APPLICATION_TYPES[application];
}

type Refinements = Pick<MibSyntax, 'range' | 'size' | 'labels'>;

const refinedBefore = new WeakMap<object, { base: BaseType; refined: Refinements }>();

/** Many objects may have one type with many labels, which is checked, and warned of, only once. */
function sharedRefinements(base: BaseType, written: Refinements, warn: (message: string) => void): Refinements {
  const isString = base === 'OctetString' || base === 'Opaque';
  const key = isString ? (written.size ?? written.range) : (written.labels ?? written.range);
  const before = key && refinedBefore.get(key);
  if (before?.base === base) return before.refined;
  const refined = refinements(base, written, warn);
  if (key) refinedBefore.set(key, { base, refined });
  return refined;
}

/** Keeps what the base type can have, within its bounds. */
function refinements(
  base: BaseType,
  { range, size, labels }: Refinements,
  warn: (message: string) => void,
): Refinements {
  if (base === 'OctetString' || base === 'Opaque') {
    if (range && !size) warn('a string has a size, not a range, so this is read as (SIZE (...))');
    return { size: clamped(size ?? range, ANY_SIZE, warn) };
  }
  const limits = base === 'Bits' ? ANY_SIZE : LIMITS[base];
  if (!limits) return {};
  const fitting = [...(labels ?? [])].filter(([, number]) => number >= limits[0] && number <= limits[1]);
  if (fitting.length < (labels?.size ?? 0)) warn(`labels whose numbers do not fit ${base} are left out`);
  if (fitting.length > 0) return { labels: new Map(fitting) };
  if (size && !range && base !== 'Bits') warn('a number has a range, not a size, so this is ignored');
  return base === 'Bits' ? {} : { range: clamped(range, limits, warn) };
}

function clamped(
  spans: readonly Span[] | undefined,
  [least, most]: Span,
  warn: (message: string) => void,
): Span[] | undefined {
  // Even standards write 2^31 for the largest integer (RFC 1628), and mean no more than that.
  if (spans?.flat().some((bound) => Number.isFinite(bound) && (bound < least || bound > most + 1)))
    warn(`this goes beyond ${least}..${most}, and is cut to that`);
  const kept = spans
    ?.filter(([low, high]) => low <= most && high >= least)
    .map(([low, high]): Span => [Math.max(low, least), Math.min(high, most)]);
  return kept?.length ? kept : undefined;
}
