import { allNames } from '../support/naive-models.js';
import { userWith } from '../support/v3-rig.js';
import { BASE, oid } from '../support/varbinds.js';

// So few names that regions, views and requests meet all the time.

export const ROOT = oid(BASE);
/** Where proxied agents have more instances. It comes before ROOT, and is shorter. */
export const ELSEWHERE = oid('1.3.6.1.3.5');
/** Of an instance, below ROOT. */
const DEPTH = 3;
const WIDTH = 3;
const CONTEXTS = ['', '', '', 'blue'];

/** Each has views of its own name. */
export const MANAGERS = [
  { name: 'old', version: 'v1', context: '' },
  { name: 'first', version: 'v2c', context: '' },
  { name: 'second', version: 'v2c', context: '' },
  { name: 'other', version: 'v2c', context: 'blue' },
  { name: 'user', version: 'v3', context: '', level: 'noAuthNoPriv' },
  { name: 'secure', version: 'v3', context: '', level: 'authPriv', keys: userWith('secure', 'sha1', 'aes128') },
];

export const someName = (random, least = DEPTH, most = DEPTH) => [
  ...ROOT,
  ...random.list(least, most, () => random.below(WIDTH)),
];

export const instancesBelow = (root) =>
  allNames(root, DEPTH, WIDTH - 1).filter(({ length }) => length === root.length + DEPTH);

/** Entries of `proxy` that still need an address and a community. The first is for a whole context. */
export function someProxies(random) {
  const mount = () => {
    const subtree = someName(random, 1, random.pick([1, 1, 2, DEPTH]));
    const tail = someName(random).slice(ROOT.length, subtree.length);
    const remoteSubtree = random.pick([subtree, [...ROOT, ...tail], [...ELSEWHERE, ...tail]]).join('.');
    return { context: random.pick(CONTEXTS) || undefined, subtree: subtree.join('.'), remoteSubtree };
  };
  return [{ context: 'blue' }, ...random.list(3, 3, mount)].map((place) => ({
    ...place,
    version: random.pick(['v1', 'v2c']),
    timeout: random.pick([0.5, 2]),
    retries: random.below(3),
  }));
}

/** Some of the entries, without those that the configuration would refuse beside an earlier one. */
function someOf(random, proxies) {
  const clash = (a, b) => a.context === b.context && (!a.subtree || a.subtree === b.subtree);
  return proxies
    .filter(() => random.chance(0.6))
    .filter((entry, i, chosen) => !chosen.slice(0, i).some((earlier) => clash(earlier, entry)));
}

export function someRegion(random) {
  const subtree = someName(random, random.chance(0.2) ? 0 : 1, random.pick([1, 2, DEPTH]));
  const rangeSubid =
    subtree.length > ROOT.length && random.chance(0.3) ? random.between(ROOT.length + 1, subtree.length) : 0;
  return {
    context: random.pick(CONTEXTS),
    subtree,
    rangeSubid,
    upperBound: rangeSubid && subtree[rangeSubid - 1] + random.below(WIDTH),
    priority: random.between(126, 128),
    timeout: random.pick([0, 0, 1, 3]),
    instance: subtree.length === ROOT.length + DEPTH,
  };
}

function someView(random) {
  const view = { include: [], exclude: [] };
  const subtrees = new Set(random.list(0, 3, () => someName(random, 1, DEPTH).join('.')));
  for (const subtree of subtrees) {
    // Leaves out one of the first two sub-identifiers below ROOT.
    const mask = random.pick([undefined, undefined, 'fe:ff', 'ff:7f']);
    view[random.pick(['include', 'exclude', 'exclude'])].push({ subtree, mask });
  }
  if (view.include.length === 0 || random.chance(0.8)) view.include.push(BASE);
  return view;
}

/** A configuration file's content. Its limits may be low enough to be reached. */
export function someSettings(random, proxies) {
  const grant = (name) => ({ name, read: `${name}-read`, write: `${name}-write` });
  const isUser = ({ version }) => version === 'v3';
  return {
    listen: 'udp:127.0.0.1:1161',
    maxMessageSize: random.pick([484, 1472]),
    limits: random.chance(0.3) ? { readsPerSubagent: 2, waitingSets: 1, regionsPerSession: 2, readsPerTarget: 2 } : {},
    proxy: someOf(random, proxies),
    views: Object.fromEntries(
      MANAGERS.flatMap(({ name }) => ['read', 'write'].map((kind) => [`${name}-${kind}`, someView(random)])),
    ),
    communities: MANAGERS.filter((each) => !isUser(each)).map(({ name, context }) => ({ ...grant(name), context })),
    users: MANAGERS.filter(isUser).map(({ name, keys }) => ({ ...grant(name), ...keys })),
  };
}
