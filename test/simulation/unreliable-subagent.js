import { success } from '../../sdk/agentx/pdu.js';
import { ValueType } from '../../sdk/smi/varbind.js';
import { refuseWith, SILENCE } from '../support/scripted-subagent.js';
import { LIBRARIES, usualAnswer } from '../support/subagent-libraries.js';
import { integer, toWire } from '../support/varbinds.js';
import { instancesBelow, ROOT, someName, someRegion } from './small-world.js';

const INSTANCES = instancesBelow(ROOT);
const REFUSALS = { TestSet: ['wrongValue', 'processingError'], CommitSet: ['commitFailed'], UndoSet: ['undoFailed'] };

/** A session that is late, silent, wrong or gone as often as `world.faultRate` says. */
export class UnreliableSubagent {
  /** Those that the master has granted. */
  regions = [];
  /** Every instance has this subagent's number as its value. */
  data;
  #world;
  #session;
  #library;
  #hasLeft = false;
  #timers = new Set();
  /** The values of the set that it is in. */
  #staged;

  /** With `neighbour`, it shares that one's connection. */
  async open(world, neighbour) {
    const { random, rig } = world;
    this.#world = world;
    this.#library = neighbour ? neighbour.#library : random.pick(['sdk', ...Object.keys(LIBRARIES)]);
    const number = world.subagents.length + 1;
    const data = INSTANCES.filter(() => random.chance(0.5)).map((name) => integer(name.join('.'), number));
    this.data = data.map(toWire);
    const connection = neighbour ? neighbour.#session.connection : rig.connect();
    if (!neighbour) connection.sharesFate = this.#library === 'sdk' && random.chance(0.5);
    this.#session = await connection.open({ library: this.#library, bigEndian: random.chance(0.5), data });
    for (const type of ['Get', 'GetNext', 'GetBulk']) this.#session.script[type] = (pdu) => this.#read(pdu);
    for (const type of Object.keys(REFUSALS)) this.#session.script[type] = (pdu) => this.#phase(type, pdu);
    this.atMaster = connection.atMaster.sessions.get(this.#session.id);
  }

  get isOpen() {
    return !this.#hasLeft && !this.#session.connection.isClosed && !this.#session.types.includes('Close');
  }

  /** Does not wait for the answer, which a lost connection never gives. */
  #tell(type, fields, onSuccess) {
    this.#session.request(type, fields).then(({ error }) => error === 'noError' && onSuccess?.());
  }

  register() {
    const region = someRegion(this.#world.random);
    this.#tell('Register', region, () => this.regions.push({ ...region, owner: this }));
  }

  unregister() {
    const [region] = this.regions.splice(this.#world.random.below(this.regions.length), 1);
    if (region) this.#tell('Unregister', region);
  }

  claim() {
    const { random } = this.#world;
    const varbinds = [integer(`${ROOT.join('.')}.9`, random.between(1, 3))];
    const type = random.pick(['IndexAllocate', 'IndexAllocate', 'IndexDeallocate', 'AddAgentCaps']);
    this.#tell(type, { varbinds, choice: random.pick(['specific', 'any', 'new']), id: ROOT, description: '' });
  }

  closeSession() {
    this.#hasLeft = true;
    this.#tell('Close', { reason: 5 });
  }

  disconnect() {
    for (const timer of this.#timers) clearTimeout(timer);
    this.#session.connection.close();
  }

  #read(pdu) {
    const { random, faultRate } = this.#world;
    if (!random.chance(faultRate)) return this.#later();
    const { varbinds } = usualAnswer(LIBRARIES[this.#library], this.data, pdu);
    const instead = (fields) => success(varbinds.with(random.below(varbinds.length), { ...varbinds[0], ...fields }));
    const found = { type: ValueType.Integer, value: 0 };
    return random.either(
      () => this.#vanish(),
      () => this.#later(refuseWith(random.pick(['genErr', 'tooBig', 'processingError']), random.below(4))),
      () => this.#later(instead({ ...found, name: pdu.ranges[0].start })),
      () => this.#later(instead({ ...found, name: someName(random) })),
      () => this.#later(instead({ type: ValueType.IpAddress, value: Buffer.alloc(3) })),
      () => this.#later(success(varbinds.toReversed())),
      () => this.#later(success(random.pick([varbinds.slice(1), [...varbinds, ...varbinds]]))),
    );
  }

  /** A phase takes effect when it comes, however late its answer is. One that gets no answer may or may not. */
  #phase(type, { varbinds }) {
    const { random, faultRate, applied, tested, violate } = this.#world;
    if (type === 'TestSet') {
      const before = this.#session.types.filter((each) => each.endsWith('Set')).at(-2);
      if (before === 'TestSet' || before === 'CommitSet')
        violate('one set at a time', `a TestSet came after a ${before}`);
      this.#staged = varbinds.map(({ value }) => value);
      for (const value of this.#staged) {
        if (tested.has(value)) violate('sets run once', `${value} was tested again`);
        tested.add(value);
      }
    }
    const fault =
      random.chance(type === 'TestSet' ? faultRate : 2 * faultRate) && random.pick(['refuse', 'refuse', 'vanish']);
    const isDone = !fault || (type === 'CommitSet' && random.chance(0.5));
    if (isDone && type !== 'TestSet')
      for (const value of this.#staged) applied[type === 'CommitSet' ? 'add' : 'delete'](value);
    if (fault === 'vanish') return this.#vanish();
    return this.#later(fault ? refuseWith(random.pick(REFUSALS[type]), 1) : undefined);
  }

  #vanish() {
    if (this.#world.random.chance(0.2)) this.disconnect();
    return SILENCE;
  }

  /** What a script returns to have `outcome` sent now, later or twice. Undefined is the right answer. */
  #later(outcome) {
    const { random, faultRate } = this.#world;
    if (random.chance(0.4)) return outcome;
    const isFaulty = () => random.chance(faultRate / 2);
    const [delay, times] = [random.below(isFaulty() ? 8000 : 100), isFaulty() ? 2 : 1];
    const place = this.#session.held.length;
    const answer = () => {
      for (let i = 0; i < times; i++) this.#session.held[place](outcome);
    };
    this.#timers.add(setTimeout(answer, delay));
    return SILENCE;
  }
}
