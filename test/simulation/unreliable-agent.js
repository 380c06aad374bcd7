import { compareOids, isWithin } from '../../sdk/smi/oid.js';
import { communityFormat } from '../support/memory-manager.js';
import { readCommunityMessage } from '../support/scripted-peer.js';
import { integer, oid, toWire } from '../support/varbinds.js';
import { ELSEWHERE, instancesBelow, ROOT, someName } from './small-world.js';

const READ_ERRORS = ['genErr', 'tooBig', 'noSuchName', 99];
const REFUSALS = { v1: ['badValue', 'noSuchName'], v2c: ['inconsistentValue', 'commitFailed'] };

/** The agent behind one entry of `proxy`. It is late, silent or wrong as often as `world.faultRate` says. */
export class UnreliableAgent {
  entry;
  links = new Set();
  #world;
  /** In order. Every instance has this agent's port as its value. */
  #instances;
  /** The most varbinds that fit into its messages. */
  #room;
  #timers = new Set();
  /** The ID of the request that brought each value. */
  #requestIds = new Map();

  constructor(world, entry, port) {
    const { random } = world;
    this.#world = world;
    this.entry = { ...entry, to: `udp:127.0.0.1:${port}`, community: `agent-${port}` };
    this.#room = random.pick([1, 3, 100]);
    this.#instances = [ELSEWHERE, ROOT]
      .flatMap(instancesBelow)
      .filter(() => random.chance(0.5))
      .map((name) => name.join('.'))
      .map((name) =>
        entry.version === 'v2c' && random.chance(0.2) ? [name, 'Counter64', BigInt(port)] : integer(name, port),
      );
  }

  /** Its instances as managers are to see them. */
  get data() {
    return this.#instances
      .map(toWire)
      .map((varbind) => ({ ...varbind, name: this.#localName(varbind.name) }))
      .filter(({ name }) => name);
  }

  get region() {
    const { context = '', subtree } = this.entry;
    return { context, subtree: oid(subtree ?? ''), rangeSubid: 0, priority: 127, owner: this };
  }

  /** A request may be lost or late, and so may its reply, which may also come twice. */
  receive(message, reply) {
    const { random, violate, outcomes } = this.#world;
    const request = { ...readCommunityMessage(message), repetitions: communityFormat().unwrap(message).index };
    if (request.community !== this.entry.community) violate('community', `an agent got "${request.community}"`);
    outcomes.add(`${request.type} to a ${this.entry.version} ${this.entry.subtree ? 'mount' : 'context'}`);
    this.#travel(() => {
      const response = request.response(request.type === 'Set' ? this.#set(request) : this.#read(request));
      const bytes = this.#isFaulty(0.2) ? response.subarray(0, random.below(response.length)) : response;
      this.#travel(() => reply(bytes));
      if (this.#isFaulty()) this.#travel(() => reply(bytes));
    });
  }

  stop() {
    for (const timer of this.#timers) clearTimeout(timer);
  }

  #isFaulty(weight = 1) {
    return this.#world.random.chance(weight * this.#world.faultRate);
  }

  #travel(arrive) {
    const { random } = this.#world;
    if (this.#isFaulty()) return;
    if (random.chance(0.4)) arrive();
    else this.#timers.add(setTimeout(arrive, random.below(this.#isFaulty() ? 4000 : 100)));
  }

  #localName(name) {
    const { subtree = '', remoteSubtree = subtree } = this.entry;
    const remote = oid(remoteSubtree);
    return isWithin(name, remote) ? [...oid(subtree), ...name.slice(remote.length)] : undefined;
  }

  #read(request) {
    const { random } = this.#world;
    const right = this.#rightAnswer(request);
    if (!this.#isFaulty()) return right;
    const { varbinds = request.varbinds } = right;
    const instead = (varbind) => ({ varbinds: varbinds.with(random.below(varbinds.length), varbind) });
    const [[asked]] = request.varbinds;
    return random.either(
      () => ({ status: random.pick(READ_ERRORS), index: random.below(5) }),
      () => instead(integer(asked)),
      () => instead(integer(random.pick([someName(random), ...instancesBelow(ELSEWHERE).slice(0, 2)]).join('.'))),
      () => instead([varbinds[0][0], 'IpAddress', 'abc']),
      () => ({ varbinds: varbinds.toReversed() }),
      () => ({ varbinds: random.pick([varbinds.slice(1), [...varbinds, ...varbinds]]) }),
    );
  }

  #rightAnswer({ type, varbinds: asked, repetitions }) {
    if (asked.length > this.#room) return { status: 'tooBig' };
    const find = ([name]) => {
      const order = ([each]) => compareOids(oid(each), oid(name));
      if (type === 'Get') return this.#instances.find((each) => order(each) === 0) ?? [name, 'NoSuchInstance'];
      return this.#instances.find((each) => order(each) > 0) ?? [name, 'EndOfMibView'];
    };
    const varbinds = asked.map(find);
    const wanted = type === 'GetBulk' ? Math.min(repetitions * asked.length, this.#room) : 0;
    while (varbinds.length < wanted) varbinds.push(find(varbinds.at(-asked.length)));
    const missing = varbinds.findIndex(({ length }) => length < 3);
    return this.entry.version === 'v1' && missing >= 0 ? { status: 'noSuchName', index: missing + 1 } : { varbinds };
  }

  /** Like most agents it takes a repeat for a new set, and so may refuse what it has already done. */
  #set({ varbinds, requestId }) {
    const { random, applied, tested, namesSet, violate } = this.#world;
    for (const [name, , value] of varbinds) {
      if (tested.has(value) && this.#requestIds.get(value) !== requestId)
        violate('sets run once', `${value} came in a second request`);
      if (this.#localName(oid(name))?.join('.') !== namesSet.get(value))
        violate('moved names', `${name} was set for ${namesSet.get(value)}`);
      tested.add(value);
      this.#requestIds.set(value, requestId);
    }
    const { version } = this.entry;
    if (this.#isFaulty(2)) return { status: random.pick(REFUSALS[version]), index: random.below(5) };
    const isHalfDone = version === 'v2c' && this.#isFaulty(0.5);
    for (const [, , value] of isHalfDone ? varbinds.slice(0, 1) : varbinds) applied.add(value);
    return isHalfDone ? { status: 'undoFailed' } : {};
  }
}
