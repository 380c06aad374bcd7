import { failure, type Outcome, success } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import type { AccessControl } from '../access/access-control.js';
import type { Limits } from '../limits.js';
import { varbindsBytes } from '../message/ber-size.js';
import type { Application } from '../message/dispatcher.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType, varbindRoom } from '../message/snmp-pdu.js';
import { fromV1Trap, isNotification } from '../message/v1-trap.js';
import type { Notification, Outboxes } from '../notify/outboxes.js';
import type { RefusalLog } from '../security/refusal-log.js';
import type { Target, Targets } from '../targets/targets.js';
import { LoopDetector } from './loop-detector.js';
import type { ProxyTable } from './proxy-table.js';

/** A target with fewer notifications waiting than this is keeping up. */
const SHORT_QUEUE = 8;
/** Of the master's room for pending requests, what the informs for targets that have fallen behind may take. */
const SHARE = 1 / 4;

export interface ForwarderParts {
  readonly table: ProxyTable;
  readonly targets: Targets;
  readonly access: AccessControl;
  readonly outboxes: Outboxes;
  readonly limits: Limits;
  readonly refusals: RefusalLog;
}

/** Passes other agents' notifications on (RFC 3413 3.5.2). An inform is acknowledged when a target has done so. */
export class NotificationForwarder implements Application {
  readonly #parts: ForwarderParts;
  readonly #pendingInforms = new Set<string>();
  readonly #loops = new LoopDetector();
  #pendingBytes = 0;

  constructor(parts: ForwarderParts) {
    this.#parts = parts;
  }

  process(request: Incoming, done: (outcome?: Outcome) => void, messageBytes: number): void {
    const { pdu, context, contextEngineId, community } = request;
    const v1Trap = pdu.trapHeader && { header: pdu.trapHeader, varbinds: pdu.varbinds };
    const varbinds = v1Trap ? fromV1Trap(v1Trap, community) : pdu.varbinds;
    const notification = { varbinds, scope: { context, contextEngineId }, forwarded: true, v1Pdu: v1Trap && pdu };
    if (pdu.type === SnmpType.Inform) {
      this.#forwardInform(request, notification, messageBytes, done);
      return;
    }
    for (const target of this.#targetsOf(request, varbinds, false)) {
      this.#loops.unsent++;
      this.#parts.outboxes.send(target, notification, false, () => this.#loops.unsent--);
    }
    done();
  }

  #forwardInform(
    request: Incoming,
    notification: Notification,
    bytes: number,
    done: (outcome?: Outcome) => void,
  ): void {
    const { pdu, sender, maxPduBytes } = request;
    const key = `${sender.transport} ${sender.address} ${sender.port} ${pdu.requestId}`;
    const targets = this.#pendingInforms.has(key) ? [] : this.#targetsOf(request, pdu.varbinds, true);
    // RFC 3416 4.2.7: an inform whose acknowledgement would not fit is not passed on.
    if (targets.length === 0 || varbindsBytes(pdu.varbinds) > varbindRoom(maxPduBytes, pdu.requestId)) {
      done(targets.length === 0 ? undefined : failure(ErrorStatus.tooBig));
      return;
    }
    if (!this.#hasRoom(targets, bytes)) {
      this.#parts.outboxes.drops.add(`too many informs are waiting for ${targets[0]?.peer.label}`);
      done();
      return;
    }
    this.#pendingInforms.add(key);
    this.#pendingBytes += bytes;
    let open = targets.length;
    const settle = (delivered: boolean) => {
      if (open === 0 || (!delivered && --open > 0)) return;
      open = 0;
      this.#pendingInforms.delete(key);
      this.#pendingBytes -= bytes;
      done(delivered ? success(pdu.varbinds) : undefined);
    };
    for (const target of targets) this.#parts.outboxes.send(target, notification, true, settle);
  }

  /** An inform is a pending request until it is acknowledged, so a dead target could crowd out all others. */
  #hasRoom(targets: readonly Target[], bytes: number): boolean {
    const { outboxes, limits } = this.#parts;
    return (
      targets.some((target) => outboxes.pendingFor(target) < SHORT_QUEUE) ||
      (limits.allows('pendingRequests', (this.#pendingInforms.size + 1) / SHARE) &&
        limits.allows('pendingBytes', (this.#pendingBytes + bytes) / SHARE))
    );
  }

  /** RFC 3413 7.2 */
  #targetsOf(request: Incoming, varbinds: readonly Varbind[], inform: boolean): Target[] {
    const { table, targets, outboxes } = this.#parts;
    if (!table.forwardsNotifications) {
      request.report('unknownPDUHandlers');
      return [];
    }
    const rows = isNotification(varbinds) ? table.select(request, inform ? 'inform' : 'trap') : [];
    const admitted =
      rows.some((row) => row.configured) && !this.#mayNotify(request, varbinds)
        ? rows.filter((row) => !row.configured)
        : rows;
    // RFC 3584 4.3.2: an inform is not passed on as an SNMPv1 trap.
    const chosen = admitted.flatMap(({ tag }) => targets.tagged(tag)).filter(({ peer }) => !inform || !peer.isV1);
    if (chosen.length === 0 && inform) request.report('proxyDrops');
    const { address, port } = request.sender;
    if (chosen.length === 0 || !this.#loops.isLooping(varbinds, address, targets.sendsFrom(port))) return chosen;
    outboxes.drops.add('it has been forwarded before, so the proxies form a loop');
    return [];
  }

  /** As for the originator, the view has to hold the notification and each of its objects. */
  #mayNotify({ principal, context, sender, pdu }: Incoming, varbinds: readonly Varbind[]): boolean {
    const view = this.#parts.access.view(principal, context, 'notify');
    const objects = pdu.trapHeader ? pdu.varbinds : varbinds.slice(2);
    if (view?.contains((varbinds[1] as Varbind).value as Oid) && objects.every(({ name }) => view.contains(name)))
      return true;
    const cause = view
      ? 'it is outside the "notify" view of its community or user'
      : 'its community or user has no "notify" view';
    this.#parts.refusals.refused(sender, `its notification is not forwarded, because ${cause}`);
    return false;
  }
}
