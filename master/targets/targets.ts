import { groupBy } from '../../sdk/objects/group-by.js';
import type { Principal } from '../access/principal.js';
import type { Datastore } from '../datastore/datastore.js';
import { derived } from '../datastore/row-table.js';
import type { AddressRow, ParamsRow } from '../datastore/rows.js';
import { destinationOf, tagsIn } from '../datastore/transport-address.js';
import { CommunityDialect } from '../manager/community-dialect.js';
import type { Dialect, PeerScope } from '../manager/dialect.js';
import { Peer } from '../manager/peer.js';
import { V3Dialect } from '../manager/v3-dialect.js';
import { SNMP_V3 } from '../message/v3-message.js';
import type { LocalEngine } from '../security/local-engine.js';
import { type Keys, keysAt, localiser } from '../security/usm/keys.js';
import { TrapSenders } from '../security/usm/trap-senders.js';
import { keysOf } from '../security/usm/usm.js';

/** A management target (RFC 3413 4.1): a row of snmpTargetAddrTable together with its parameters. */
export interface Target {
  readonly address: AddressRow;
  readonly params: ParamsRow;
  readonly principal: Principal;
  readonly peer: Peer;
}

/** A timeout of 0 would make every attempt fail before its answer could come. */
const LEAST_TIMEOUT_MS = 10;

/** The targets that the datastore defines just now. One whose rows have not changed keeps its socket and its requests. */
export class Targets {
  readonly #store: Datastore;
  readonly #local: LocalEngine;
  readonly #current: () => { byName: Map<string, Target>; byTag: Map<string, { target: Target }[]> };
  #byName = new Map<string, Target>();

  constructor(store: Datastore, local: LocalEngine) {
    this.#store = store;
    this.#local = local;
    this.#current = derived([store.addresses, store.params], () => {
      const byName = this.#rebuild();
      const tagged = [...byName.values()].flatMap((target) =>
        [...new Set(tagsIn(target.address.tags))].map((tag) => ({ tag, target })),
      );
      return { byName, byTag: groupBy(tagged, ({ tag }) => tag) };
    });
    // A target that a manager takes away is closed at once, or its retries and its queue would go on.
    for (const table of [store.addresses, store.params]) table.watch(() => queueMicrotask(this.#current));
  }

  list(): Target[] {
    return [...this.#current().byName.values()];
  }

  named(name: string): Target | undefined {
    return this.#current().byName.get(name);
  }

  tagged(tag: string): Target[] {
    return (this.#current().byTag.get(tag) ?? []).map(({ target }) => target);
  }

  /** Whether messages to some target leave from this port. */
  sendsFrom(port: number): boolean {
    return [...this.#byName.values()].some(({ peer }) => peer.localPort === port);
  }

  close(): void {
    for (const { peer } of this.#byName.values()) peer.close();
  }

  #rebuild(): Map<string, Target> {
    const earlier = this.#byName;
    const allParams = new Map(this.#store.params.active().map((row) => [row.name, row]));
    this.#byName = new Map();
    for (const address of this.#store.addresses.active()) {
      const params = allParams.get(address.params);
      const kept = earlier.get(address.name);
      const target =
        kept?.address === address && kept.params === params ? kept : params && this.#create(address, params);
      if (target) this.#byName.set(address.name, target);
    }
    for (const [name, target] of earlier) {
      if (this.#byName.get(name) !== target) target.peer.close();
    }
    return this.#byName;
  }

  #create(address: AddressRow, params: ParamsRow): Target {
    const timeout = Math.min(Math.max(10 * address.timeout, LEAST_TIMEOUT_MS), 2 ** 31 - 1);
    const peer = new Peer({
      to: destinationOf(address),
      dialect: this.#dialect(address, params),
      timeout,
      retries: address.retries,
    });
    return {
      address,
      params,
      peer,
      principal: { model: params.model, name: params.securityName, level: params.level },
    };
  }

  #dialect(address: AddressRow, { version, securityName, level, secret }: ParamsRow): Dialect {
    if (version !== SNMP_V3) {
      const own = secret && 'community' in secret ? Buffer.from(secret.community) : undefined;
      return new CommunityDialect(version, (scope) => own ?? this.#community(address, securityName, scope));
    }
    const own = secret && 'user' in secret ? secret.user : undefined;
    const allKeys = own ? localiser(own) : this.#userKeys(securityName);
    const keysFor = (engineId: Uint8Array) => keysAt(level, allKeys(engineId) ?? {});
    return new V3Dialect({ userName: own?.name ?? securityName, keysFor, trapEngine: this.#local });
  }

  /** RFC 3584 5.2.3 */
  #community(
    address: AddressRow,
    securityName: string,
    { context, contextEngineId = this.#local.id }: PeerScope,
  ): Uint8Array | undefined {
    const reaches = (tag: string) =>
      tag === '' ||
      this.#store.addresses.active().some((row) => tagsIn(row.tags).includes(tag) && covers(row, address));
    return this.#store.communities
      .active()
      .filter(
        (row) =>
          row.securityName === securityName &&
          row.context === context &&
          Buffer.compare(row.contextEngineId, contextEngineId) === 0,
      )
      .sort((a, b) => Buffer.compare(Buffer.from(a.index), Buffer.from(b.index)))
      .find(({ tag }) => reaches(tag))?.name;
  }

  /** The user's row for that engine, or else its configured passwords. */
  #userKeys(securityName: string): (engineId: Uint8Array) => Keys | undefined {
    const localised = new TrapSenders();
    const rows = derived([this.#store.users], () =>
      this.#store.users.active().filter((user) => user.securityName === securityName),
    );
    return (engineId) => {
      const exact = rows().find((user) => Buffer.compare(user.engineId, engineId) === 0);
      const credentials = rows().find((user) => user.credentials)?.credentials;
      return exact ? keysOf(exact) : credentials && localised.keys(credentials, engineId);
    };
  }
}

/** Whether the target's address is among those that a row stands for with its mask. */
function covers({ address, mask }: AddressRow, target: AddressRow): boolean {
  return (
    address.length === target.address.length &&
    address.every((byte, i) => ((byte ^ (target.address[i] as number)) & (mask[i] ?? 0xff)) === 0)
  );
}
