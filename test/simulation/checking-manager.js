import { compareOids } from '../../sdk/smi/oid.js';
import { naiveAuthority, naiveIsInView } from '../support/naive-models.js';
import { BASE, fromWire, integer, oid } from '../support/varbinds.js';
import { someName } from './small-world.js';

const RETRANSMITTING_MS = 30_000;

const hasValue = ([, type]) => !['NoSuchObject', 'NoSuchInstance', 'EndOfMibView'].includes(type);

/** A manager that remembers each request with the view that it was made under, and judges the replies. */
export class CheckingManager {
  #world;
  #identity;
  #manager;
  #requests = [];

  constructor(world, identity) {
    const { name, version, level, keys } = identity;
    this.#world = world;
    this.#identity = identity;
    const { login, managerWith } = world.rig;
    this.#manager = version === 'v3' ? login({ name, ...keys }, { level }) : managerWith({ version, community: name });
  }

  get isWaiting() {
    return this.#requests.some(({ replies }) => replies.length === 0);
  }

  get() {
    this.#send('Get', this.#names());
  }

  /** The next step of its latest walk, or the first of a new one. */
  walk() {
    const { random } = this.#world;
    const latest = this.#requests.findLast(({ type }) => type === 'GetNext' || type === 'GetBulk')?.replies[0];
    const reached = latest?.status === 'noError' ? latest.varbinds.filter(hasValue).slice(-2) : [];
    const names = reached.length > 0 && random.chance(0.7) ? reached.map(([name]) => name) : this.#names(0);
    if (this.#identity.version === 'v1' || random.chance(0.4)) this.#send('GetNext', names);
    else this.#send('GetBulk', names, { error: random.below(names.length), index: random.between(1, 12) });
  }

  /** No value is set twice, so each shows whether its own set took effect. */
  set() {
    const { namesSet } = this.#world;
    const varbinds = this.#names().map((name) => {
      const value = namesSet.size + 1;
      namesSet.set(value, name);
      return integer(name, value);
    });
    this.#send('Set', varbinds);
  }

  /** Sends its latest set again, as after a lost reply. Reads are not repeated, since each is simply a new one. */
  retransmit() {
    const latest = this.#requests.findLast(({ type }) => type === 'Set');
    if (!latest || performance.now() - latest.sentAt > RETRANSMITTING_MS) return;
    // A set that the view refuses, then or after a reload, is not remembered.
    const isAllowed = (view) => latest.items.every(([name]) => naiveIsInView(view, oid(name)));
    if (!isAllowed(latest.view) || !isAllowed(this.#view('write'))) return;
    latest.sent++;
    latest.resend();
  }

  /** For when all peers behave: reads give what the regions, their data and the view make them. */
  async checkCalmReads() {
    const { random, violate } = this.#world;
    const isV1 = this.#identity.version === 'v1';
    const visible = this.#visible().filter(([, type]) => !isV1 || type !== 'Counter64');
    const found = await this.#manager.walk(BASE, isV1 ? 0 : random.below(12)).catch((error) => error.message);
    if (String(found) !== String(visible)) violate('whole walk', `${found} instead of ${visible}`);

    for (const [type, order] of Object.entries({ Get: 0, GetNext: 1 })) {
      const names = random.list(2, 6, () => someName(random, type === 'Get' ? undefined : 0).join('.'));
      const answers = names.map((name) =>
        visible.find(([each]) => Math.sign(compareOids(oid(each), oid(name))) === order),
      );
      const expected = isV1 && answers.includes(undefined) ? 'noSuchName' : String(answers);
      const { status, varbinds } = await this.#manager.send(type, names).reply();
      const got = status === 'noError' ? String(varbinds.map((each) => (hasValue(each) ? each : undefined))) : status;
      if (got !== expected) violate('several names', `${type} of ${names}: ${got} instead of ${expected}`);
    }
  }

  #visible() {
    const { subagents, agents, settings } = this.#world;
    const proxied = agents.filter(({ entry }) => settings.proxy.includes(entry));
    const open = subagents.filter(({ isOpen }) => isOpen);
    const regions = [...open.flatMap((each) => each.regions), ...proxied.map((each) => each.region)].filter(
      ({ context }) => context === this.#identity.context,
    );
    // A proxied context hides what subagents register in it.
    const whole = regions.find(({ subtree }) => subtree.length === 0);
    const view = this.#view('read');
    return [...open, ...proxied]
      .flatMap((each) => each.data.filter(({ name }) => (whole ?? naiveAuthority(regions, name))?.owner === each))
      .filter(({ name }) => naiveIsInView(view, name))
      .sort((a, b) => compareOids(a.name, b.name))
      .map(fromWire);
  }

  /** For when nothing more can happen. */
  checkReplies() {
    const { violate, outcomes } = this.#world;
    for (const request of this.#requests) {
      const { type, items, replies, sent } = request;
      const blame = (invariant, what) => violate(invariant, `${this.#identity.name}'s ${type} of ${items}: ${what}`);
      if (replies.length > sent) blame('once', `${replies.length} replies`);
      if (new Set(replies.map(({ status }) => status)).size > 1) blame('once', 'its replies differ');
      if (replies.length === 0) {
        blame('hang', 'no reply');
        continue;
      }
      if (replies.length > 1) outcomes.add('repeated');
      outcomes.add(`${type} ${replies[0].status}`);
      if (type === 'Set') this.#checkSet(request, blame);
      else if (replies[0].status === 'noError') this.#checkRead(request, blame);
    }
  }

  #checkRead({ type, items, singles, view, replies: [{ varbinds }] }, blame) {
    if (type !== 'GetBulk' && varbinds.length !== items.length) blame('order', `${varbinds.length} varbinds`);
    for (const [i, varbind] of varbinds.entries()) {
      const [name] = varbind;
      const before = i < items.length ? items[i] : varbinds[i - (items.length - singles)][0];
      const isSuccessor = type !== 'Get' && hasValue(varbind);
      if (Math.sign(compareOids(oid(name), oid(before))) !== (isSuccessor ? 1 : 0))
        blame('order', `${name} for ${before}`);
      if (hasValue(varbind) && !naiveIsInView(view, oid(name))) blame('view', `it got ${name}`);
      if (isSuccessor) this.#world.outcomes.add('found');
    }
  }

  #checkSet({ items, view, replies: [{ status }] }, blame) {
    const done = items.filter(([, , value]) => this.#world.applied.has(value));
    for (const [name] of done) if (!naiveIsInView(view, oid(name))) blame('view', `it changed ${name}`);
    // RFC 3584 4.4: SNMPv1 says genErr for undoFailed.
    if (status === (this.#identity.version === 'v1' ? 'genErr' : 'undoFailed')) return;
    if (done.length !== (status === 'noError' ? items.length : 0)) blame('sets', `${status} with ${done.length} set`);
  }

  #names(least) {
    const { random } = this.#world;
    return random.list(1, 3, () => someName(random, least).join('.'));
  }

  #view(kind) {
    return this.#world.config.views.get(`${this.#identity.name}-${kind}`);
  }

  #send(type, items, fields = {}) {
    const view = this.#view(type === 'Set' ? 'write' : 'read');
    const { replies, resend } = this.#manager.send(type, items, fields);
    this.#requests.push({
      type,
      items,
      singles: fields.error ?? 0,
      view,
      replies,
      resend,
      sent: 1,
      sentAt: performance.now(),
    });
  }
}
