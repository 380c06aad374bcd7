import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { once, setMaxListeners } from 'node:events';
import { createConnection, isIP, isIPv6, type Socket as TcpSocket } from 'node:net';
import type { Endpoint } from '../transport/endpoint.js';
import { resolveHost, withoutZone } from '../transport/host.js';
import { MessageFramer } from '../transport/message-framer.js';

/** Where a peer listens. */
export interface Destination extends Endpoint {
  /** The local address to send from. Absent: the system chooses. */
  readonly source?: string;
}

/** Carries messages to one peer and back. It opens on first use, and never keeps the process alive by itself. */
export interface Link {
  /**
   * Resolves when the system has taken the message. Over a connection it gives a signal, which is aborted with a
   * ConnectionLost once no answer can come any more.
   */
  send(message: Buffer): Promise<AbortSignal | undefined>;
  /** The address that its messages come from. */
  localAddress(): Promise<string>;
  readonly localPort: number | undefined;
  /** The peer is silent, so its name may have a new address, or its connection may be dead. */
  doubt(): void;
  close(): void;
}

/** A connection that was open has ended. The message says how. */
export class ConnectionLost extends Error {}

interface Connection {
  readonly socket: TcpSocket;
  readonly lost: AbortSignal;
}

const NAME_MAX_AGE_MS = 60_000;
const CONNECT_TIMEOUT_MS = 5000;
const RECEIVE_BUFFER_BYTES = 1024 * 1024;
const MAX_UNSENT_BYTES = 1024 * 1024;

export function createLink(to: Destination, onMessage: (message: Buffer) => void): Link {
  return to.transport.startsWith('tcp') ? new TcpLink(to, onMessage) : new UdpLink(to, onMessage);
}

/** A promise that is made when needed, shared, and made again after it has failed or been dropped. */
class Shared<T> {
  readonly #make: () => Promise<T>;
  #current: Promise<T> | undefined;

  constructor(make: () => Promise<T>) {
    this.#make = make;
  }

  get(): Promise<T> {
    if (this.#current) return this.#current;
    const made = this.#make();
    made.catch(() => this.#current === made && this.drop());
    this.#current = made;
    return made;
  }

  drop(dispose?: (value: T) => void): void {
    this.#current?.then(dispose, () => {});
    this.#current = undefined;
  }
}

/** Not connected: an agent with several addresses may answer from another one. */
class UdpLink implements Link {
  localPort: number | undefined;
  readonly #to: Destination;
  readonly #family: 4 | 6;
  readonly #socket: Shared<UdpSocket>;
  readonly #address: Shared<string>;
  readonly #localAddress = new Shared(() => this.#findLocalAddress());
  #resolvedAt = 0;
  #lastAddress: string | undefined;
  #closed = false;

  constructor(to: Destination, onMessage: (message: Buffer) => void) {
    this.#to = to;
    this.#family = to.transport === 'udp6' || isIPv6(withoutZone(to.host)) ? 6 : 4;
    this.#socket = new Shared(() => this.#open(onMessage));
    this.#address = new Shared(() => this.#resolve());
  }

  async send(message: Buffer): Promise<undefined> {
    if (performance.now() - this.#resolvedAt > NAME_MAX_AGE_MS) this.doubt();
    const address = await this.#address.get();
    if (this.#closed) throw new Error('it is closed');
    const socket = await this.#socket.get();
    await new Promise((resolve, reject) =>
      socket.send(message, this.#to.port, address, (error) => (error ? reject(error) : resolve(0))),
    );
  }

  localAddress(): Promise<string> {
    return this.#localAddress.get();
  }

  doubt(): void {
    // A lookup that is still running would only be joined by another in the thread pool.
    if (this.#resolvedAt === Number.POSITIVE_INFINITY) return;
    this.#address.drop();
    this.#localAddress.drop();
  }

  close(): void {
    this.#closed = true;
    this.#socket.drop((socket) => socket.close());
  }

  /** While names cannot be resolved, the last address is better than none. */
  async #resolve(): Promise<string> {
    this.#resolvedAt = Number.POSITIVE_INFINITY;
    try {
      this.#lastAddress = await resolveHost(this.#to.host, this.#family);
    } catch (error) {
      if (!this.#lastAddress) throw error;
    } finally {
      this.#resolvedAt = performance.now();
    }
    return this.#lastAddress as string;
  }

  async #open(onMessage: (message: Buffer) => void): Promise<UdpSocket> {
    const socket = await this.#prepared((each) => once(each.bind(0, this.#to.source), 'listening'));
    this.localPort = socket.address().port;
    return socket
      .on('message', onMessage)
      .on('error', () => {})
      .unref();
  }

  /** Connecting a UDP socket sends nothing, and makes the system choose the address. */
  async #findLocalAddress(): Promise<string> {
    if (this.#to.source) return this.#to.source;
    const remote = await this.#address.get();
    const probe = await this.#prepared((each) => {
      each.connect(this.#to.port, remote);
      return once(each, 'connect');
    });
    const { address } = probe.address();
    probe.close();
    return address;
  }

  async #prepared(prepare: (socket: UdpSocket) => Promise<unknown>): Promise<UdpSocket> {
    const socket = createSocket({
      type: `udp${this.#family}`,
      recvBufferSize: process.platform === 'linux' ? RECEIVE_BUFFER_BYTES : undefined,
    });
    try {
      await prepare(socket);
    } catch (error) {
      socket.close();
      throw error;
    }
    return socket;
  }
}

/** RFC 3430. It connects again for the next message after the connection is lost. */
class TcpLink implements Link {
  localPort: number | undefined;
  readonly #connection: Shared<Connection>;
  readonly #closing = new AbortController();
  #socket: TcpSocket | undefined;

  constructor(to: Destination, onMessage: (message: Buffer) => void) {
    this.#connection = new Shared(() => this.#connect(to, onMessage));
  }

  async send(message: Buffer): Promise<AbortSignal> {
    const { socket, lost } = await this.#open();
    return new Promise((resolve, reject) =>
      socket.write(message, (error) => (error ? reject(lost.reason ?? lossBy(error)) : resolve(lost))),
    );
  }

  async localAddress(): Promise<string> {
    return (await this.#open()).socket.localAddress ?? '0.0.0.0';
  }

  // Other requests may still be answered on the connection. If it is dead, the keep-alive or a write finds out.
  // Neither notices a peer that lives and does not read, for which requests that have timed out would pile up.
  doubt(): void {
    if ((this.#socket?.writableLength ?? 0) > MAX_UNSENT_BYTES)
      this.#socket?.destroy(new Error('the peer does not read'));
  }

  close(): void {
    this.#closing.abort();
  }

  async #open(): Promise<Connection> {
    const shared = this.#connection.get();
    const { socket, lost } = await shared;
    if (socket.writable && !lost.aborted) return shared;
    if (this.#connection.get() === shared) this.#connection.drop();
    return this.#connection.get();
  }

  async #connect(
    { transport, host, port, source }: Destination,
    onMessage: (message: Buffer) => void,
  ): Promise<Connection> {
    const { signal } = this.#closing;
    signal.throwIfAborted();
    // With a local address Node tries only the first address of a name, whichever family that has.
    const family = transport === 'tcp6' ? 6 : isIP(withoutZone(source ?? ''));
    const socket = createConnection({
      host,
      port,
      family,
      localAddress: source,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: 30_000,
    });
    const destroy = () => socket.destroy(new Error('it does not answer'));
    signal.addEventListener('abort', destroy);
    socket.on('error', () => {}).once('close', () => signal.removeEventListener('abort', destroy));
    const timer = setTimeout(destroy, CONNECT_TIMEOUT_MS);
    await once(socket, 'connect').finally(() => clearTimeout(timer));

    const loss = new AbortController();
    // Each request that waits listens to it.
    setMaxListeners(0, loss.signal);
    const lose = (cause: ConnectionLost) => {
      loss.abort(cause);
      socket.destroy();
    };
    socket.once('end', () => lose(new ConnectionLost('the peer closed it')));
    socket.once('error', (error) => lose(lossBy(error)));

    const framer = new MessageFramer();
    socket.on('data', (chunk: Buffer) => {
      framer.push(chunk);
      for (let message = framer.next(); message; message = framer.next()) onMessage(message);
      if (framer.fault) lose(new ConnectionLost('the peer sent something that is not SNMP'));
    });
    this.localPort = socket.localPort;
    this.#socket = socket;
    return { socket: socket.unref(), lost: loss.signal };
  }
}

function lossBy({ code, message }: NodeJS.ErrnoException): ConnectionLost {
  return new ConnectionLost(code === 'ECONNRESET' || code === 'EPIPE' ? 'the peer reset it' : message);
}
