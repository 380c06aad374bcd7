import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Registry } from '../../../master/registry/registry.js';
import { compareOids, MAX_SUBID } from '../../../sdk/smi/oid.js';
import { allNames, naiveAuthority, naiveDuplicates, regionBelow } from '../../support/naive-models.js';
import { registration } from '../../support/scripted-subagent.js';
import { oid } from '../../support/varbinds.js';

const NAMES = allNames([1], 3, 7).flatMap((name) => (name.length === 4 ? [name, [...name, 0]] : [name]));
const changes = fc.array(fc.oneof(regionBelow([1]), regionBelow([1]), fc.nat()), { maxLength: 16, size: 'max' });

/** A number removes a region. */
function build(steps) {
  const registry = new Registry();
  const regions = [];
  for (const step of steps) {
    if (typeof step === 'number') {
      for (const gone of regions.splice(step % regions.length, 1)) registry.remove(gone);
      continue;
    }
    const region = { ...step, context: '' };
    const duplicates = naiveDuplicates(regions, region);
    expect(new Set(registry.duplicates(region))).toEqual(new Set(duplicates));
    if (duplicates.length > 0) continue;
    registry.add(region);
    regions.push(region);
  }
  return { registry, regions };
}

function registryOf(...texts) {
  const registry = new Registry();
  for (const text of texts) registry.add({ ...registration(text), text });
  return registry;
}

function segmentsOf(registry) {
  const segments = [];
  for (let next = registry.segment('', [0]); next; next = registry.segment('', next.end)) segments.push(next);
  return segments;
}
const described = ({ start, end, region }) => [start.join('.'), end.join('.'), region.text];

test('authority and segments agree with a list of regions, whatever was added and removed', () => {
  fc.assert(
    fc.property(changes, (steps) => {
      const { registry, regions } = build(steps);
      const owners = NAMES.map((name) => naiveAuthority(regions, name));
      const wrong = NAMES.filter((name, i) => {
        const segment = registry.segment('', name);
        const first = owners.findIndex((owner, at) => at >= i && owner);
        if (registry.authority('', name) !== owners[i]) return true;
        if (first < 0 || !segment) return first >= 0 || segment !== undefined;
        if (compareOids(segment.start, NAMES[first]) !== 0 || compareOids(segment.end, segment.start) <= 0) return true;
        for (let at = first; at < NAMES.length && compareOids(NAMES[at], segment.end) < 0; at++) {
          if (owners[at] !== segment.region) return true;
        }
        return false;
      });
      expect(wrong).toEqual([]);
    }),
    { numRuns: Number(process.env.RUNS ?? 100) },
  );
});

test('nothing is left when every region has been removed', () => {
  fc.assert(
    fc.property(changes, (steps) => {
      const { registry, regions } = build(steps);
      for (const region of regions) registry.remove(region);
      expect(registry.contextCount).toBe(0);
    }),
  );
});

test('an enclosing region comes back after each that it encloses (RFC 2741 7.2.5.3)', () => {
  expect(segmentsOf(registryOf('1.2', '1.2.4', '1.2.[6-7].9')).map(described)).toEqual([
    ['1.2', '1.2.4', '1.2'],
    ['1.2.4', '1.2.5', '1.2.4'],
    ['1.2.5', '1.2.6.9', '1.2'],
    ['1.2.6.9', '1.2.6.10', '1.2.[6-7].9'],
    ['1.2.6.10', '1.2.7.9', '1.2'],
    ['1.2.7.9', '1.2.7.10', '1.2.[6-7].9'],
    ['1.2.7.10', '1.3', '1.2'],
  ]);
});

test('a range of 2^32 values is one segment, and ends where the next subtree begins', () => {
  const text = `1.2.[0-${MAX_SUBID}]`;
  expect(segmentsOf(registryOf(text)).map(described)).toEqual([['1.2.0', '1.3', text]]);
});

test('contexts are apart', () => {
  const registry = registryOf('1.2');
  const other = registration('1.2', { context: 'ups' });
  expect(registry.duplicates(other)).toEqual([]);
  expect(registry.authority('ups', oid('1.2.3'))).toBeUndefined();
  registry.add(other);
  expect(registry.authority('ups', oid('1.2.3'))).toBe(other);
});
