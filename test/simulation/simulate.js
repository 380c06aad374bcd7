import { vi } from 'vitest';
import { parseConfig } from '../../master/config/load.js';
import { SetLocks } from '../../master/dispatch/set-locks.js';
import { elapse, settle } from '../support/fake-clock.js';
import { createV3Rig } from '../support/v3-rig.js';
import { CheckingManager } from './checking-manager.js';
import { leftovers } from './leftovers.js';
import { MANAGERS, someSettings } from './small-world.js';
import { UnreliableSubagent } from './unreliable-subagent.js';

const STEPS = 120;
const MAX_OPEN = 5;
/** A read is given up after 60 s, and a set after 30 s of waiting and the timeouts of its phases. */
const LONGEST_REQUEST_MS = 120_000;

const configOf = (settings) => parseConfig(JSON.stringify(settings), 'agentxd.yaml');

/**
 * Runs one random history. Resolves to its `violations`, each of which begins with the name of an invariant, and to
 * the `outcomes` that managers have seen.
 */
export async function simulate(random) {
  const settings = someSettings(random);
  const violations = [];
  const world = {
    random,
    rig: await createV3Rig(settings),
    config: await configOf(settings),
    faultRate: random.pick([0.02, 0.1, 0.2]),
    subagents: [],
    /** The values of sets that are in force in some subagent. */
    applied: new Set(),
    /** The values that some subagent has been asked to test. */
    tested: new Set(),
    lastValue: 1000,
    outcomes: new Set(),
    violate: (invariant, what) => violations.push(`${invariant}: ${what}`),
  };
  world.managers = MANAGERS.map((identity) => new CheckingManager(world, identity));

  // The locks are private, and show themselves only in use. A spy would keep every engine in memory.
  const { tryAcquire } = SetLocks.prototype;
  SetLocks.prototype.tryAcquire = function (...request) {
    world.locks = this;
    return tryAcquire.apply(this, request);
  };
  try {
    for (let i = 0; i < STEPS; i++) await step(world);
    await calmDown(world);
    await leaveAtOnce(world);
  } finally {
    SetLocks.prototype.tryAcquire = tryAcquire;
  }
  for (const manager of world.managers) manager.checkReplies();
  return { violations, outcomes: world.outcomes };
}

async function step(world) {
  const { random, subagents } = world;
  const open = subagents.filter(({ isOpen }) => isOpen);
  const subagent = random.pick(open);
  const roll = random.below(100);
  if (open.length < 2 || (roll < 5 && open.length < MAX_OPEN)) await join(world, subagent);
  else if (roll < 65) request(world);
  else if (roll < 82) subagent[random.pick(['register', 'register', 'unregister', 'claim'])]();
  else if (roll < 85) subagent[random.pick(['closeSession', 'disconnect'])]();
  else if (roll < 87) {
    world.config = await configOf(someSettings(random));
    world.rig.engine.configure(world.config);
  } else await elapse(random.below(random.pick([50, 500, 5000])));
  // Otherwise the next step comes while this one's PDUs are on their way.
  if (random.chance(0.5)) await settle();
}

function request({ random, managers }) {
  random.pick(managers)[random.pick(['get', 'walk', 'walk', 'set', 'set', 'retransmit'])]();
}

async function join(world, neighbour) {
  await settle();
  const subagent = new UnreliableSubagent();
  await subagent.open(world, neighbour?.isOpen && world.random.chance(0.2) ? neighbour : undefined);
  world.subagents.push(subagent);
  for (let i = 0; i < 3; i++) subagent.register();
}

/** Subagents stay, since their going would end a request that hangs. */
async function calmDown(world) {
  await elapse(LONGEST_REQUEST_MS);
  if (world.managers.some(({ isWaiting }) => isWaiting)) world.violate('hang', 'a request has no reply in time');
  world.faultRate = 0;
  for (const manager of world.managers) await manager.checkWholeWalk();
}

/** In the midst of requests. No time passes afterwards, so nothing is tidied up by a timeout. */
async function leaveAtOnce(world) {
  for (let i = 0; i < 10; i++) request(world);
  await settle();
  for (const subagent of world.subagents) subagent.disconnect();
  await settle();

  const sessions = world.subagents.map(({ atMaster }) => atMaster);
  for (const kind of leftovers(world.rig.engine, sessions)) world.violate(`left ${kind}`, 'after all have gone');
  let isFree = !world.locks;
  world.locks?.acquire(sessions, 0).then((isGranted) => {
    isFree = isGranted;
  });
  await settle();
  if (!isFree) world.violate('left locks', 'after all have gone');
  vi.clearAllTimers();
}
