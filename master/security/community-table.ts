import { groupBy } from '../../sdk/objects/group-by.js';
import { parseIpAddress } from '../../sdk/smi/ip-address.js';
import { type Principal, SecurityLevel, SecurityModel } from '../access/principal.js';
import type { AddressRow, CommunityRow } from '../datastore/rows.js';
import { DOMAINS, tagsIn } from '../datastore/transport-address.js';
import type { Sender } from '../message/incoming.js';

/** A community as used from one source. */
export interface Community {
  readonly name: Uint8Array;
  /** Absent for the local engine. */
  readonly contextEngineId: Uint8Array | undefined;
  readonly context: string;
  readonly v1: Principal;
  readonly v2c: Principal;
  readonly maxMessageSize: number;
  /** Absent: any source. */
  readonly source?: Source;
  /** Absent: either. */
  readonly model: number | undefined;
  readonly deny: boolean;
}

interface Source {
  /** Absent: either. */
  readonly transport: string | undefined;
  /** An IP address and a port. */
  readonly address: Uint8Array;
  readonly mask: Uint8Array;
}

type Origin = Pick<Sender, 'transport' | 'address' | 'port'>;

const MAX_CACHED_ADDRESSES = 4096;

/** The community-based security model (RFC 3584 5.2.1), for one state of its tables' active rows. */
export class CommunityTable {
  readonly #byName: ReadonlyMap<string, readonly Community[]>;
  readonly #names: ReadonlySet<string>;
  /** Parsing an address would take as long as the rest of a request. */
  readonly #addresses = new Map<string, Uint8Array | undefined>();

  constructor(rows: readonly CommunityRow[], addresses: readonly AddressRow[], localEngineId: Buffer) {
    const tagged = groupBy(
      addresses.flatMap((row) => tagsIn(row.tags).map((tag) => ({ tag, row }))),
      ({ tag }) => tag,
    );
    const inOrder = rows.toSorted((a, b) => Buffer.compare(Buffer.from(a.index), Buffer.from(b.index)));
    const communities = inOrder.flatMap((entry): Community[] => {
      const { name, securityName, contextEngineId, context, tag } = entry;
      const principal = (model: number) => ({ model, name: securityName, level: SecurityLevel.noAuthNoPriv });
      const community = {
        name,
        contextEngineId: localEngineId.equals(contextEngineId) ? undefined : contextEngineId,
        context,
        v1: principal(SecurityModel.v1),
        v2c: principal(SecurityModel.v2c),
        maxMessageSize: Number.POSITIVE_INFINITY,
        model: entry.model,
        deny: entry.deny ?? false,
      };
      if (tag === '') return [community];
      return (tagged.get(tag) ?? []).map(({ row }) => {
        return { ...community, source: sourceOf(row), maxMessageSize: row.maxMessageSize || community.maxMessageSize };
      });
    });
    this.#byName = groupBy(communities, ({ name }) => keyOf(name));
    this.#names = new Set(rows.map(({ name }) => keyOf(name)));
  }

  /** `name` has one character for each byte. */
  has(name: string): boolean {
    return this.#names.has(name);
  }

  /** The first row that matches, unless it denies. */
  authenticate(name: string, sender: Origin, model: number): Community | undefined {
    for (const community of this.#byName.get(name) ?? []) {
      if (community.model !== undefined && community.model !== model) continue;
      if (!community.source || this.#matches(community.source, sender)) return community.deny ? undefined : community;
    }
    return undefined;
  }

  /** The first row that admits some source. */
  firstGrant(name: string, model: number): Community | undefined {
    const entry = this.#byName
      .get(name)
      ?.find((each) => (each.model ?? model) === model && !(each.deny && each.source));
    return entry?.deny ? undefined : entry;
  }

  #matches({ transport, address, mask }: Source, sender: Origin): boolean {
    const host = this.#bytesOf(sender.address);
    if (host?.length !== address.length - 2 || (transport && transport !== sender.transport)) return false;
    for (let i = 0; i < address.length; i++) {
      const byte = host[i] ?? (i === host.length ? sender.port >> 8 : sender.port);
      if ((byte ^ (address[i] as number)) & (mask[i] ?? 0xff)) return false;
    }
    return true;
  }

  #bytesOf(address: string): Uint8Array | undefined {
    let bytes = this.#addresses.get(address);
    if (!bytes) {
      if (this.#addresses.size >= MAX_CACHED_ADDRESSES) this.#addresses.clear();
      bytes = parseIpAddress(address);
      this.#addresses.set(address, bytes);
    }
    return bytes;
  }
}

const keyOf = (name: Uint8Array) => Buffer.from(name).toString('latin1');

/** The networks of the configuration file hold for UDP and TCP alike. */
function sourceOf({ domain, address, mask, storage }: AddressRow): Source {
  return { transport: storage === 'readOnly' ? undefined : DOMAINS.get(domain)?.transport, address, mask };
}
