import { groupBy } from '../../sdk/objects/group-by.js';
import { SYS_UP_TIME } from '../../sdk/smi/notification.js';
import { compareOids, type Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import type { AccessControl } from '../access/access-control.js';
import { familyOfRow, View } from '../access/view.js';
import type { Datastore } from '../datastore/datastore.js';
import { derived } from '../datastore/row-table.js';
import type { FilterRow } from '../datastore/rows.js';
import { missingEnterprise, notificationHead, SNMP_TRAPS } from '../message/v1-trap.js';
import type { Target, Targets } from '../targets/targets.js';
import type { Outboxes } from './outboxes.js';

export const COLD_START: Oid = [...SNMP_TRAPS, 1];
const AUTHENTICATION_FAILURE: Oid = [...SNMP_TRAPS, 5];
/** nsNotifyShutdown. No standard has one, and receivers know Net-SNMP's. */
export const SHUTDOWN: Oid = [1, 3, 6, 1, 4, 1, 8072, 4, 0, 2];
/** Anyone can cause an authenticationFailure, and should not be able to crowd out other notifications with them. */
const FAILURES_PER_SECOND = 10;

interface Route {
  readonly target: Target;
  readonly inform: boolean;
  readonly passes: Filter;
}

type Filter = (trapOid: Oid, varbinds: readonly Varbind[]) => boolean;

export interface OriginatorParts {
  readonly store: Datastore;
  readonly targets: Targets;
  readonly access: AccessControl;
  readonly outboxes: Outboxes;
  upTime(): number;
  /** sysObjectID, if it is configured. */
  objectId(): Oid | undefined;
}

/** The notification originator (RFC 3413 3.3). */
export class Originator {
  readonly #parts: OriginatorParts;
  readonly #routes: () => readonly Route[];
  #second = 0;
  #failures = 0;

  constructor(parts: OriginatorParts) {
    const { addresses, params, notifies, profiles, filters } = parts.store;
    this.#parts = parts;
    this.#routes = derived([addresses, params, notifies, profiles, filters], () => routesOf(parts));
  }

  /** The varbinds begin with snmpTrapOID.0, or with sysUpTime.0 and then that. */
  notify(context: string, given: readonly Varbind[]): void {
    const { access, outboxes, upTime } = this.#parts;
    const routes = this.#routes();
    if (routes.length === 0) return;
    const hasUpTime = compareOids((given[0] as Varbind).name, SYS_UP_TIME) === 0;
    const varbinds = hasUpTime ? given : [{ name: SYS_UP_TIME, type: ValueType.TimeTicks, value: upTime() }, ...given];
    const trapOid = (varbinds[1] as Varbind).value as Oid;
    const objects = varbinds.slice(2);
    // RFC 1157 4.1.6: receivers tell the kind of sender by a generic trap's enterprise, which is its sysObjectID.
    const objectId = this.#parts.objectId();
    const enterprise = objectId && missingEnterprise(trapOid, objects, objectId);

    for (const { target, inform, passes } of routes) {
      if (!passes(trapOid, objects)) continue;
      const view = access.view(target.principal, context, 'notify');
      if (!view)
        outboxes.drops.add(
          `the security name of ${target.peer.label} has no notify view${context && ' in that context'}`,
        );
      else if (view.contains(trapOid) && objects.every(({ name }) => view.contains(name))) {
        const isShown = enterprise && view.contains(enterprise.name) && passes(trapOid, [enterprise]);
        const sent = isShown ? [...varbinds, enterprise] : varbinds;
        outboxes.send(target, { varbinds: sent, scope: { context }, forwarded: false }, inform);
      }
    }
  }

  /** One of the master's own, which have no objects. */
  announce(trapOid: Oid): void {
    this.notify('', notificationHead(this.#parts.upTime(), trapOid));
  }

  authenticationFailed(): void {
    const second = Math.floor(performance.now() / 1000);
    this.#failures = second === this.#second ? this.#failures + 1 : 1;
    this.#second = second;
    if (this.#failures <= FAILURES_PER_SECOND) this.announce(AUTHENTICATION_FAILURE);
    else if (this.#routes().length > 0)
      this.#parts.outboxes.drops.add(`more than ${FAILURES_PER_SECOND} authenticationFailures in a second`);
  }
}

/** RFC 3413 5 */
function routesOf({ store, targets }: OriginatorParts): Route[] {
  const profiles = new Map(store.profiles.active().map(({ params, profile }) => [params, profile]));
  const filters = groupBy(store.filters.active(), ({ profile }) => profile);
  return store.notifies.active().flatMap(({ tag, type }) =>
    targets.tagged(tag).map((target) => {
      return {
        target,
        inform: type === 'inform',
        passes: filterOf(filters.get(profiles.get(target.params.name) ?? '')),
      };
    }),
  );
}

/** RFC 3413 6: the notification has to be included, and its objects only must not be excluded. */
function filterOf(rows: readonly FilterRow[] | undefined): Filter {
  if (!rows) return () => true;
  const families = rows.map(familyOfRow);
  const included = new View(families);
  const notExcluded = new View([...families, { subtree: [], mask: new Uint8Array(), included: true }]);
  return (trapOid, varbinds) => included.contains(trapOid) && varbinds.every(({ name }) => notExcluded.contains(name));
}
