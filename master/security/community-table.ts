import { groupBy } from '../../sdk/objects/group-by.js';
import { parseIpAddress } from '../../sdk/smi/ip-address.js';
import { type Principal, SecurityLevel, SecurityModel } from '../access/vacm.js';
import { type Network, networkContains } from './network.js';

/** A row of snmpCommunityTable (RFC 3584 5.3), with networks in place of a transport tag. */
export interface CommunityRow {
  readonly name: string;
  readonly securityName: string;
  readonly context: string;
  /** Absent: any source. */
  readonly from?: readonly Network[];
}

export interface Community {
  readonly name: Buffer;
  readonly context: string;
  readonly from: readonly Network[] | undefined;
  readonly v1: Principal;
  readonly v2c: Principal;
}

const MAX_CACHED_ADDRESSES = 4096;

/** The community-based security model (RFC 3584 5.2.1). */
export class CommunityTable {
  readonly #byName: ReadonlyMap<string, readonly Community[]>;
  readonly #onFailure: (address: string, knownName: boolean) => void;
  /** Parsing an address would take as long as the rest of a request. */
  readonly #addresses = new Map<string, Uint8Array | undefined>();

  constructor(rows: readonly CommunityRow[], onFailure: (address: string, knownName: boolean) => void) {
    const communities = rows.map(({ name, securityName, context, from }): Community => {
      const principal = (model: number) => ({ model, name: securityName, level: SecurityLevel.noAuthNoPriv });
      return {
        name: Buffer.from(name),
        context,
        from,
        v1: principal(SecurityModel.v1),
        v2c: principal(SecurityModel.v2c),
      };
    });
    this.#byName = groupBy(communities, ({ name }) => name.toString('latin1'));
    this.#onFailure = onFailure;
  }

  /** The first row that matches. `name` has one character for each byte. */
  authenticate(name: string, address: string): Community | undefined {
    const candidates = this.#byName.get(name);
    for (const community of candidates ?? []) {
      if (!community.from || this.#isIn(community.from, address)) return community;
    }
    this.#onFailure(address, candidates !== undefined);
    return undefined;
  }

  #isIn(networks: readonly Network[], address: string): boolean {
    let bytes = this.#addresses.get(address);
    if (!bytes) {
      if (this.#addresses.size >= MAX_CACHED_ADDRESSES) this.#addresses.clear();
      bytes = parseIpAddress(address);
      this.#addresses.set(address, bytes);
    }
    for (const network of networks) {
      if (bytes && networkContains(network, bytes)) return true;
    }
    return false;
  }
}
