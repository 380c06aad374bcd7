import type { Limits } from '../limits.js';

/** What a waiting datagram takes beside its own bytes. */
export const OVERHEAD_BYTES = 512;
/** A sender with fewer waiting than this is not the one that floods. */
const FEW = 8;
/** Of the room, for a port and for a host that have more. */
const PORT_SHARE = 1 / 2;
const HOST_SHARE = 3 / 4;

interface Datagram {
  readonly message: { readonly length: number };
  readonly sender: { readonly address: string; readonly port: number };
}

interface Host<Item> {
  size: number;
  readonly ports: Map<number, Item[]>;
}

/** Hosts take turns, and so do the ports of each host. What comes from one port keeps its order. */
export class FairQueue<Item extends Datagram> {
  readonly #limits: Limits;
  /** The next in turn is first, here and among a host's ports. */
  readonly #hosts = new Map<string, Host<Item>>();
  #bytes = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get isEmpty(): boolean {
    return this.#bytes === 0;
  }

  /** Fuller than a few senders can make it. */
  get isCrowded(): boolean {
    return this.#bytes > HOST_SHARE * this.#limits.values.inboxBytes;
  }

  /** False, and counted, if there is no room. */
  add(item: Item): boolean {
    const { address, port } = item.sender;
    const host = this.#hosts.get(address) ?? { size: 0, ports: new Map<number, Item[]>() };
    const waiting = host.ports.get(port) ?? [];
    const bytes = this.#bytes + item.message.length + OVERHEAD_BYTES;
    const share = waiting.length >= FEW ? PORT_SHARE : host.size >= FEW ? HOST_SHARE : 1;
    if (!this.#limits.allows('inboxBytes', bytes / share)) return false;
    this.#bytes = bytes;
    waiting.push(item);
    host.size++;
    host.ports.set(port, waiting);
    this.#hosts.set(address, host);
    return true;
  }

  take(): Item | undefined {
    const host = this.#hosts.values().next().value;
    const waiting = host?.ports.values().next().value;
    const item = waiting?.shift();
    if (!host || !waiting || !item) return undefined;
    const { address, port } = item.sender;
    this.#bytes -= item.message.length + OVERHEAD_BYTES;
    host.ports.delete(port);
    this.#hosts.delete(address);
    if (waiting.length > 0) host.ports.set(port, waiting);
    if (--host.size > 0) this.#hosts.set(address, host);
    return item;
  }
}
