import type { Socket } from 'node:dgram';
import { describeError } from '../../sdk/objects/log.js';
import type { ListenConfig } from '../config/transport-model.js';
import type { Sender } from '../message/incoming.js';
import type { AddressWatch } from './address-watch.js';
import type { Binder } from './bind.js';
import { isLinkLocal, withoutZone } from './host.js';
import { familyOf, type Listener } from './listener.js';
import type { LocalAddress } from './local-addresses.js';
import { type EndpointTerms, UdpEndpoint } from './udp-endpoint.js';

export const MAX_ADDRESS_SOCKETS = 512;
/** Requests whose replies wait for one scan. */
const MAX_HELD = 256;
/** With Linux's defaults, duplicate address detection (RFC 4862 5.4) takes up to 2 s. */
const TENTATIVE_MS = 2500;

interface Terms extends EndpointTerms {
  readonly binder: Binder;
  readonly addresses: AddressWatch;
}

interface Bound extends LocalAddress {
  readonly endpoint: UdpEndpoint;
}

/**
 * A wildcard listener that replies from the address that was asked. Node can neither see a datagram's destination nor
 * choose its source, so each local address has a socket of its own, and the wildcard socket gets only what is left.
 */
export class UdpWildcard implements Listener {
  readonly #config: ListenConfig;
  readonly #terms: Terms;
  readonly #fallback: UdpEndpoint;
  readonly #bound = new Map<string, Bound>();
  /** The sockets that the latest scan added. */
  #newcomers: Bound[] = [];
  /** The keys of the addresses that the latest scan could not bind. */
  #failed = new Set<string>();
  #held = 0;
  #isOverLimit = false;
  #closed = false;

  static async open(config: ListenConfig, terms: Terms): Promise<UdpWildcard> {
    const wildcard = { address: config.host, port: config.port };
    // A shared bind would succeed beside another master's, and take its requests.
    const probe = await terms.binder.udp(wildcard);
    await new Promise<void>((resolve) => probe.close(resolve));
    const listener = new UdpWildcard(config, terms, await terms.binder.udp({ ...wildcard, shared: true }));
    await terms.addresses.follow(listener.#update);
    return listener;
  }

  private constructor(config: ListenConfig, terms: Terms, socket: Socket) {
    this.#config = config;
    this.#terms = terms;
    this.#fallback = new UdpEndpoint(socket, {
      ...terms,
      receive: (message, sender) => this.#receiveStray(message, sender),
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#terms.addresses.unfollow(this.#update);
    await Promise.all([this.#fallback.close(), ...[...this.#bound.values()].map(({ endpoint }) => endpoint.close())]);
  }

  /** A datagram for an address without a socket, which may be a new one. */
  #receiveStray(message: Buffer, sender: Sender): void {
    const scanned = this.#held < MAX_HELD ? this.#terms.addresses.refresh() : undefined;
    if (!scanned) {
      this.#terms.receive(message, sender);
      return;
    }
    this.#held++;
    const { address, port } = sender;
    const source = scanned.then(() => {
      this.#held--;
      const [only, ...others] = this.#newcomers.filter((each) => scopeOf(each.address) === scopeOf(address));
      return only && others.length === 0 ? only.endpoint : this.#fallback;
    });
    const reply = (bytes: Buffer) => source.then((endpoint) => endpoint.send(bytes, port, address));
    this.#terms.receive(message, { ...sender, reply });
  }

  readonly #update = async (addresses: readonly LocalAddress[]): Promise<void> => {
    const wanted = this.#choose(addresses);
    for (const [key, { endpoint }] of this.#bound) {
      if (wanted.has(key)) continue;
      this.#bound.delete(key);
      endpoint.close();
    }
    const failedBefore = this.#failed;
    this.#failed = new Set();
    this.#newcomers = [];
    for (const local of wanted.values()) {
      if (!this.#bound.has(local.key) && !this.#closed) await this.#bind(local, !failedBefore.has(local.key));
    }
  };

  /** At the limit, link-local addresses give way to others, and new ones to those that have a socket. */
  #choose(addresses: readonly LocalAddress[]): Map<string, LocalAddress> {
    const rank = ({ address, key }: LocalAddress) => (isLinkLocal(address) ? 2 : 0) + (this.#bound.has(key) ? 0 : 1);
    const ofFamily = addresses.filter(({ family }) => family === familyOf(this.#config));
    const distinct = [...new Map(ofFamily.sort((a, b) => rank(a) - rank(b)).map((each) => [each.key, each]))];
    const isOverLimit = distinct.length > MAX_ADDRESS_SOCKETS;
    if (isOverLimit && !this.#isOverLimit) {
      this.#terms.warn(
        `only ${MAX_ADDRESS_SOCKETS} of this host's ${distinct.length} addresses are sure to reply from the address that was asked; list those that managers use instead of the wildcard`,
      );
    }
    this.#isOverLimit = isOverLimit;
    return new Map(distinct.slice(0, MAX_ADDRESS_SOCKETS));
  }

  async #bind(local: LocalAddress, isFirstTry: boolean): Promise<void> {
    const { binder, warn, addresses } = this.#terms;
    try {
      const socket = await binder.udp({ address: local.address, port: this.#config.port, shared: true });
      const bound = { ...local, endpoint: new UdpEndpoint(socket, this.#terms) };
      if (this.#closed) return await bound.endpoint.close();
      this.#bound.set(local.key, bound);
      this.#newcomers.push(bound);
    } catch (error) {
      this.#failed.add(local.key);
      if (!isFirstTry || this.#closed) return;
      // Still tentative, or gone again.
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EADDRNOTAVAIL' || code === 'ENODEV') addresses.refreshIn(TENTATIVE_MS);
      else warn(`replies for ${local.address} may leave from another address: ${describeError(error)}`);
    }
  }
}

/** A sender's address is as a rule in the same scope as the one that it asked: loopback, one link, or the world. */
function scopeOf(address: string): string {
  if (address.startsWith('127.') || address === '::1') return 'loopback';
  return address.slice(withoutZone(address).length);
}
