import { type Outcome, success } from '../../sdk/agentx/pdu.js';
import type { Oid } from '../../sdk/smi/oid.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import type { AccessControl } from '../access/access-control.js';
import type { Application } from '../message/dispatcher.js';
import { fingerprintOf } from '../message/fingerprint.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType } from '../message/snmp-pdu.js';
import { fromV1Trap, isNotification } from '../message/v1-trap.js';
import type { Outboxes } from '../notify/outboxes.js';
import type { RefusalLog } from '../security/refusal-log.js';
import type { Target, Targets } from '../targets/targets.js';
import type { ProxyTable } from './proxy-table.js';

/** A notification that comes this often, the same down to its sysUpTime, is going round other proxies and back. */
const MAX_REPEATS = 20;
/** It is remembered for one to two such periods after it was last seen. */
const MEMORY_MS = 2000;

export interface ForwarderParts {
  readonly table: ProxyTable;
  readonly targets: Targets;
  readonly access: AccessControl;
  readonly outboxes: Outboxes;
  readonly refusals: RefusalLog;
}

/** Passes other agents' notifications on (RFC 3413 3.5.2). An inform is acknowledged when a target has done so. */
export class NotificationForwarder implements Application {
  readonly #parts: ForwarderParts;
  readonly #pendingInforms = new Set<string>();
  #recent = new Map<string, number>();
  #older = new Map<string, number>();
  #turnedAt = 0;

  constructor(parts: ForwarderParts) {
    this.#parts = parts;
  }

  process(request: Incoming, done: (outcome?: Outcome) => void): void {
    const { pdu, sender, context, contextEngineId, community } = request;
    const inform = pdu.type === SnmpType.Inform;
    const varbinds = pdu.trapHeader
      ? fromV1Trap({ header: pdu.trapHeader, varbinds: pdu.varbinds }, community)
      : pdu.varbinds;
    const key = `${sender.transport} ${sender.address} ${sender.port} ${pdu.requestId}`;
    const isRepeat = inform && this.#pendingInforms.has(key);
    const targets = isRepeat ? [] : this.#targetsOf(request, varbinds, inform);
    if (!inform || targets.length === 0) done();
    else this.#pendingInforms.add(key);

    let open = inform ? targets.length : 0;
    const settle = (delivered: boolean) => {
      if (open === 0 || (!delivered && --open > 0)) return;
      open = 0;
      this.#pendingInforms.delete(key);
      done(delivered ? success(pdu.varbinds) : undefined);
    };
    const notification = { varbinds, scope: { context, contextEngineId }, forwarded: true };
    for (const target of targets) this.#parts.outboxes.send(target, notification, inform, settle);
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
    if (chosen.length === 0 || !this.#isLooping(request, varbinds)) return chosen;
    outboxes.drops.add('it has been forwarded before, so the proxies form a loop');
    return [];
  }

  #mayNotify({ principal, context, sender }: Incoming, varbinds: readonly Varbind[]): boolean {
    const view = this.#parts.access.view(principal, context, 'notify');
    if (!view)
      this.#parts.refusals.refused(
        sender,
        'its notification is not forwarded, because its community or user has no "notify" view',
      );
    return view?.contains((varbinds[1] as Varbind).value as Oid) ?? false;
  }

  #isLooping({ sender }: Incoming, varbinds: readonly Varbind[]): boolean {
    const age = performance.now() - this.#turnedAt;
    if (age > MEMORY_MS) {
      [this.#older, this.#recent] = [age > 2 * MEMORY_MS ? new Map() : this.#recent, new Map()];
      this.#turnedAt = performance.now();
    }
    const fingerprint = fingerprintOf(varbinds);
    const seen = this.#recent.get(fingerprint) ?? this.#older.get(fingerprint) ?? 0;
    const isLooping = seen >= MAX_REPEATS || (seen > 0 && this.#parts.targets.sendsFrom(sender.port));
    // What is dropped is not noted, so a device that really repeats itself gets through again after a pause.
    if (!isLooping) this.#recent.set(fingerprint, seen + 1);
    return isLooping;
  }
}
