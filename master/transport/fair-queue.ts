import type { Limits } from '../limits.js';

/** What a waiting datagram takes beside its own bytes. */
export const OVERHEAD_BYTES = 512;
/** A sender with fewer waiting than this is not the one that floods. */
const FEW = 8;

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

  /** False, and counted, if there is no room. A port with many waiting may fill half, and such a host three quarters. */
  add(item: Item): boolean {
    const { address, port } = item.sender;
    const host = this.#hosts.get(address) ?? { size: 0, ports: new Map<number, Item[]>() };
    const waiting = host.ports.get(port) ?? [];
    const bytes = this.#bytes + item.message.length + OVERHEAD_BYTES;
    const share = waiting.length >= FEW ? 1 / 2 : host.size >= FEW ? 3 / 4 : 1;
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
