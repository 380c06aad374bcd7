import { setTimeout as sleep } from 'node:timers/promises';
import { errorName } from '../../sdk/agentx/pdu.js';
import { describeError } from '../../sdk/objects/log.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import type { Limits } from '../limits.js';
import type { Logger } from '../log/logger.js';
import type { PeerScope } from '../manager/dialect.js';
import { varbindsBytes } from '../message/ber-size.js';
import { type SnmpPdu, SnmpType } from '../message/snmp-pdu.js';
import type { Target } from '../targets/targets.js';
import { DropLog } from './drop-log.js';
import { SendQueue } from './send-queue.js';

/** How many informs to one target may wait for their acknowledgements, and how many traps for the system to take them. */
const WINDOW = 64;

export interface Notification {
  /** With sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly Varbind[];
  readonly scope: PeerScope;
  /** Whether it comes from another agent. */
  readonly forwarded: boolean;
  /** What it came as, if that was an SNMPv1 trap. */
  readonly v1Pdu?: SnmpPdu;
}

/** Each target has queues of its own, one for traps and one for informs, so that a dead one holds up nothing else. */
export class Outboxes {
  readonly drops: DropLog;
  /** Traps that have left, and informs that were acknowledged. */
  readonly sent = { trap: 0, inform: 0 };
  readonly #localId: Uint8Array;
  readonly #limits: Limits;
  readonly #onTrapSent: () => void;
  readonly #queues = new Map<Target, { readonly trap: SendQueue; readonly inform: SendQueue }>();

  constructor(localId: Uint8Array, limits: Limits, log: Logger, onTrapSent: () => void) {
    this.#limits = limits;
    this.#localId = localId;
    this.#onTrapSent = onTrapSent;
    this.drops = new DropLog(log);
  }

  get pending(): number {
    return [...this.#queues.keys()].reduce((sum, target) => sum + this.pendingFor(target), 0);
  }

  pendingFor(target: Target): number {
    const queues = this.#queues.get(target);
    return queues ? queues.trap.size + queues.inform.size : 0;
  }

  /** `done` is told whether the trap has left, or the inform was acknowledged. */
  send(target: Target, notification: Notification, inform: boolean, done?: (delivered: boolean) => void): void {
    const dropped = (cause: string) => {
      this.drops.add(cause);
      done?.(false);
    };
    // RFC 3584 4.2.3: SNMPv1 has only traps.
    const kind = inform && !target.peer.isV1 ? 'inform' : 'trap';
    const delivered = () => {
      this.sent[kind]++;
      if (kind === 'trap') this.#onTrapSent();
      done?.(true);
    };
    // RFC 3413 3.3: the context is that of the engine where it arose, even in an inform.
    const { context, contextEngineId = this.#localId } = notification.scope;
    const run = () =>
      deliver(target, { ...notification, scope: { context, contextEngineId } }, kind).then(delivered, (error) =>
        dropped(describeError(error)),
      );
    if (!this.#queuesOf(target)[kind].add({ bytes: varbindsBytes(notification.varbinds), run })) {
      dropped(`the queue for ${target.peer.label} is full`);
    }
  }

  /** Waits a while for what is queued to leave, and drops the rest. */
  async close(milliseconds: number): Promise<void> {
    const queues = [...this.#queues].flatMap(([target, { trap, inform }]) =>
      [trap, inform].map((queue) => ({ target, queue })),
    );
    const patience = new AbortController();
    const late = sleep(milliseconds, undefined, { signal: patience.signal }).catch(() => {});
    await Promise.race([Promise.all(queues.map(({ queue }) => queue.idle())), late]);
    patience.abort();
    for (const { target, queue } of queues)
      this.drops.add(`the master stopped before ${target.peer.label} had them`, queue.clear());
  }

  #queuesOf(target: Target) {
    let queues = this.#queues.get(target);
    if (!queues) {
      // What a target that has been changed or removed still has queued fails by itself.
      for (const other of this.#queues.keys()) if (other.peer.isClosed) this.#queues.delete(other);
      queues = { trap: new SendQueue(WINDOW, this.#limits), inform: new SendQueue(WINDOW, this.#limits) };
      this.#queues.set(target, queues);
    }
    return queues;
  }
}

async function deliver(
  { peer }: Target,
  { varbinds, scope, forwarded, v1Pdu }: Notification,
  kind: 'trap' | 'inform',
): Promise<void> {
  // RFC 3584 4.3: within one version, a proxy changes nothing.
  if (v1Pdu && peer.isV1) return peer.send(v1Pdu, scope);
  if (kind === 'trap') return peer.trap(varbinds, scope, forwarded);
  const { error } = await peer.request({ type: SnmpType.Inform, error: 0, index: 0, varbinds }, scope, {
    patient: true,
  });
  if (error !== 0) throw new Error(`${peer.label} answered ${errorName(error)}`);
}
