import { describeError } from '../../sdk/objects/log.js';
import type { Logger } from '../log/logger.js';
import { OperatorError } from '../operator-error.js';
import type { Grant } from './bind-grants.js';
import { isWildcard } from './host.js';
import type { LateBinder } from './late-binder.js';
import type { Listener } from './listener.js';
import { listenPatiently } from './patient-listener.js';

export interface ListenerState {
  readonly protocol: 'snmp' | 'agentx' | 'metrics';
  readonly address: string;
  /** False while its address is not up. */
  readonly isUp: boolean;
}

/** How to open one listener. Two plans with the same protocol and address are the same listener. */
export interface Plan extends Omit<ListenerState, 'isUp'> {
  /** Absent for a Unix socket. */
  readonly grant: Grant | undefined;
  /** The listener must take nothing new while `isActive` says no. */
  open(isActive: () => boolean): Promise<Listener>;
}

interface Member {
  readonly plan: Plan;
  isActive: boolean;
  isUp: boolean;
  listener?: Listener;
}

const keyOf = ({ protocol, address }: Plan) => `${protocol} ${address}`;

/** Keeps the open listeners in step with a list of plans, all or nothing. */
export class ListenerSet {
  readonly #binder: LateBinder;
  readonly #drain: () => Promise<void>;
  readonly #log: Logger;
  #members = new Map<string, Member>();
  /** Those that the latest change adds and takes away. */
  #changing: readonly Member[] = [];
  #isClosed = false;

  /** `drain` resolves when the requests that have been taken so far are answered. */
  constructor(binder: LateBinder, drain: () => Promise<void>, log: Logger) {
    this.#binder = binder;
    this.#drain = drain;
    this.#log = log;
  }

  list(): ListenerState[] {
    return [...this.#members.values()].map(({ plan: { protocol, address }, isUp }) => ({ protocol, address, isUp }));
  }

  /** Opens what is new, calls `commit`, and closes what is gone. Calls must not overlap. */
  async change(plans: readonly Plan[], commit: () => void): Promise<void> {
    const earlier = this.#members;
    const next = new Map(
      plans.map((plan) => [keyOf(plan), earlier.get(keyOf(plan)) ?? { plan, isActive: false, isUp: false }]),
    );
    const arriving = [...next].filter(([key]) => !earlier.has(key)).map(([, member]) => member);
    const leaving = [...earlier].filter(([key]) => !next.has(key)).map(([, member]) => member);
    this.#changing = [...arriving, ...leaving];
    try {
      for (const member of arriving) await this.#openInPlaceOf(member, leaving);
      this.#refuseIfClosed();
      commit();
    } catch (error) {
      await Promise.all(arriving.map(shut));
      for (const member of leaving.filter(({ listener }) => !listener && !this.#isClosed))
        await this.#open(member).catch((cause) => this.#log.error('%s', describeError(cause)));
      throw error;
    }
    // Only now, or a new address would be served under the old access rules.
    for (const member of arriving) member.isActive = true;
    for (const member of leaving) member.isActive = false;
    this.#members = next;
    if (leaving.length > 0) await this.#drain();
    await Promise.all(leaving.map(shut));
  }

  /** For good. It does not wait for a change that is under way, which then fails. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const members = [...this.#members.values(), ...this.#changing];
    // Their datagrams may still wait in the inbox.
    for (const member of members) member.isActive = false;
    await Promise.all(members.map(shut));
  }

  #refuseIfClosed(): void {
    if (this.#isClosed) throw new OperatorError('the master is stopping');
  }

  /** A move from one address to all, or back, needs the port that the old listener has. */
  async #openInPlaceOf(member: Member, leaving: readonly Member[]): Promise<void> {
    try {
      await this.#open(member);
    } catch (error) {
      const { grant } = member.plan;
      const holders = leaving.filter(
        ({ plan, listener }) =>
          listener && grant && plan.grant?.protocol === grant.protocol && plan.grant.port === grant.port,
      );
      const { code } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
      if (code !== 'EADDRINUSE' || holders.length === 0) throw error;
      await this.#drain();
      await Promise.all(holders.map(shut));
      await this.#open(member);
    }
  }

  async #open(member: Member): Promise<void> {
    const { address, grant, open } = member.plan;
    this.#refuseIfClosed();
    const listener = await listenPatiently(address, () => open(() => member.isActive), this.#log);
    const { cameUp } = listener;
    member.listener = listener;
    if (this.#isClosed) return shut(member);
    member.isUp = !cameUp;
    cameUp?.then(() => {
      member.isUp = true;
    });
    const followsAddresses = grant?.protocol === 'udp' && isWildcard(grant.host);
    if (grant && (followsAddresses || cameUp)) this.#binder.expect(grant, followsAddresses ? undefined : cameUp);
  }
}

async function shut(member: Member): Promise<void> {
  const { listener } = member;
  member.listener = undefined;
  member.isUp = false;
  await listener?.close();
}
