import { vi } from 'vitest';
import { parseConfig } from '../../master/config/load.js';
import { SetLocks } from '../../master/dispatch/set-locks.js';
import { listeners } from '../fuzz/memory-network.js';
import { elapse, settle } from '../support/fake-clock.js';
import { createV3Rig } from '../support/v3-rig.js';
import { CheckingManager } from './checking-manager.js';
import { leftovers } from './leftovers.js';
import { MANAGERS, someProxies, someSettings } from './small-world.js';
import { UnreliableAgent } from './unreliable-agent.js';
import { UnreliableSubagent } from './unreliable-subagent.js';

const STEPS = 120;
const MAX_OPEN = 5;
const FIRST_PORT = 2001;
/** A read is given up after 60 s, and a set after 30 s of waiting and the timeouts of its phases. */
const LONGEST_REQUEST_MS = 120_000;

const configOf = (settings) => parseConfig(JSON.stringify(settings), 'agentxd.yaml');
const nextSettings = ({ random, agents }) =>
  someSettings(
    random,
    agents.map(({ entry }) => entry),
  );

/**
 * Runs one random history. Resolves to its `violations`, each of which begins with the name of an invariant, and to
 * the `outcomes` that managers and proxied agents have seen. It needs the links of `../fuzz/confinement.js`.
 */
export async function simulate(random) {
  const violations = [];
  const world = {
    random,
    faultRate: random.pick([0.02, 0.1, 0.2]),
    subagents: [],
    /** The values of sets that are in force in some subagent or proxied agent. */
    applied: new Set(),
    /** The values that one of them has been sent. */
    tested: new Set(),
    /** The name that a manager gave for each value. */
    namesSet: new Map(),
    outcomes: new Set(),
    violate: (invariant, what) => violations.push(`${invariant}: ${what}`),
  };
  world.agents = someProxies(random).map((entry, i) => new UnreliableAgent(world, entry, FIRST_PORT + i));
  for (const [i, agent] of world.agents.entries()) listeners.set(FIRST_PORT + i, agent);
  world.settings = nextSettings(world);
  world.config = await configOf(world.settings);
  world.rig = await createV3Rig(world.settings);
  world.managers = MANAGERS.map((identity) => new CheckingManager(world, identity));

  // The locks are private, and show themselves only in use. A spy would keep every engine in memory.
  const { tryAcquire } = SetLocks.prototype;
  world.locked = new Set();
  SetLocks.prototype.tryAcquire = function (providers) {
    world.locks = this;
    for (const provider of providers) world.locked.add(provider);
    return tryAcquire.call(this, providers);
  };
  try {
    for (let i = 0; i < STEPS; i++) await step(world);
    await calmDown(world);
    await leaveAtOnce(world);
  } finally {
    SetLocks.prototype.tryAcquire = tryAcquire;
    listeners.clear();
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
  else if (roll < 87) await reload(world, nextSettings(world));
  else await elapse(random.below(random.pick([50, 500, 5000])));
  // Otherwise the next step comes while this one's PDUs are on their way.
  if (random.chance(0.5)) await settle();
}

async function reload(world, settings) {
  const config = await configOf(settings);
  try {
    world.rig.engine.configure(config);
    Object.assign(world, { settings, config });
  } catch (error) {
    // A subagent has taken the place of a new mount, and nothing may have changed.
    if (!error.message.includes('is already served by')) throw error;
  }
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
  for (const manager of world.managers) await manager.checkCalmReads();
}

/** In the midst of requests. No time passes afterwards, so nothing is tidied up by a timeout. */
async function leaveAtOnce(world) {
  for (let i = 0; i < 10; i++) request(world);
  await settle();
  for (const subagent of world.subagents) subagent.disconnect();
  await reload(world, { ...world.settings, proxy: [] });
  for (const agent of world.agents) agent.stop();
  await settle();

  const sessions = world.subagents.map(({ atMaster }) => atMaster);
  for (const kind of leftovers(world.rig.engine, sessions, world.agents))
    world.violate(`left ${kind}`, 'after all have gone');
  let isFree = !world.locks;
  world.locks?.acquire([...world.locked], 0).then((isGranted) => {
    isFree = isGranted;
  });
  await settle();
  if (!isFree) world.violate('left locks', 'after all have gone');
  vi.clearAllTimers();
}
