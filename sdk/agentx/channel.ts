import type { Duplex } from 'node:stream';
import type { MessagePort } from 'node:worker_threads';

/** An ordered byte stream between a master and a subagent. */
export interface Channel {
  /** Starts reading. Each chunk belongs to the listener. `onClose` is called once, whichever side closes. */
  start(onData: (chunk: Uint8Array) => void, onClose: (cause?: Error) => void): void;
  /** Never blocks. The bytes are only borrowed. */
  write(bytes: Buffer): void;
  /** Bytes that were written and that the peer has not taken yet. */
  readonly backlog: number;
  /** The peer is in this process, so neither outlives a kill of the other. */
  readonly sharesFate?: boolean;
  close(): void;
}

/** A Unix socket, a TCP connection or a pipe to a child process. */
export function streamChannel(stream: Duplex): Channel {
  let cause: Error | undefined;
  stream.on('error', (error) => {
    cause ??= error;
  });
  return {
    start(onData, onClose) {
      stream.on('data', onData);
      // A peer that has stopped writing can answer nothing more, even if it never reads what is queued.
      stream.once('end', () => stream.destroy());
      if (stream.closed) queueMicrotask(() => onClose(cause));
      else stream.once('close', () => onClose(cause));
    },
    write(bytes) {
      if (stream.writable) stream.write(Buffer.from(bytes));
    },
    get backlog() {
      return stream.writableLength;
    },
    // What the peer had room for is with the kernel already, and a peer with no room is not worth waiting for.
    close: () => void stream.destroy(),
  };
}

/** A short string crosses a port in half the time of an ArrayBuffer; a long one is faster transferred. */
const TEXT_MESSAGE_BYTES = 1024;

/** A MessagePort to or from a worker thread. */
export function portChannel(port: MessagePort): Channel {
  return {
    start(onData, onClose) {
      port.on('message', (message: string | ArrayBuffer) => {
        onData(typeof message === 'string' ? Buffer.from(message, 'latin1') : new Uint8Array(message));
      });
      port.once('close', () => onClose());
    },
    write(bytes) {
      if (bytes.length <= TEXT_MESSAGE_BYTES) return port.postMessage(bytes.toString('latin1'));
      const { buffer } = new Uint8Array(bytes);
      port.postMessage(buffer, [buffer]);
    },
    backlog: 0,
    sharesFate: true,
    close: () => port.close(),
  };
}
