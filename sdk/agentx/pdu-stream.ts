import type { Channel } from './channel.js';
import { decodeEnvelope, decodePdu, type Unparsable } from './decode.js';
import { encodePdu } from './encode.js';
import { FieldWriter } from './field-writer.js';
import { Framer } from './framer.js';
import type { Envelope, Pdu } from './pdu.js';

// Taken now, before the fake clock of a subagent's test can replace it.
const { nextTick } = process;

/** With this much gathered, the peer had better start on it. */
const MAX_HELD_BYTES = 16 * 1024;

export interface PduListener {
  received(envelope: Envelope, pdu: Pdu | Unparsable): void;
  /** Called once. */
  closed(cause?: Error): void;
  /** Whether to take a PDU of this size. Default: up to 8 MiB. */
  readonly allows?: (bytes: number) => boolean;
}

/** PDUs over a channel, in batches: all that is sent while one chunk is handled leaves in one write. */
export class PduStream {
  readonly #channel: Channel;
  readonly #listener: PduListener;
  readonly #writer = new FieldWriter();
  #receiving = false;
  #scheduled = false;
  #closed = false;

  constructor(channel: Channel, listener: PduListener) {
    this.#channel = channel;
    this.#listener = listener;
    const framer = new Framer((bytes, start, end) => {
      if (!this.#closed) listener.received(decodeEnvelope(bytes, start), decodePdu(bytes, start, end));
    }, listener.allows);
    channel.start(
      (chunk) => {
        this.#receiving = true;
        const framed = framer.push(chunk);
        this.#receiving = false;
        if (framed) this.flush();
        else this.close(new Error('the peer sent a PDU that is too large, or is not speaking AgentX'));
      },
      (cause) => this.close(cause),
    );
  }

  get sharesFate(): boolean {
    return this.#channel.sharesFate ?? false;
  }

  get backlog(): number {
    return this.#channel.backlog + this.#writer.length;
  }

  send(envelope: Envelope, pdu: Pdu): void {
    if (this.#closed) return;
    encodePdu(this.#writer, envelope, pdu);
    if (!this.#receiving) this.flush();
  }

  /** The PDU leaves with the others that are sent before the running callback returns. */
  sendSoon(envelope: Envelope, pdu: Pdu): void {
    if (this.#closed) return;
    encodePdu(this.#writer, envelope, pdu);
    if (this.#receiving) return;
    if (this.#writer.length >= MAX_HELD_BYTES) this.flush();
    if (this.#scheduled) return;
    this.#scheduled = true;
    nextTick(this.#flushScheduled);
  }

  /** The PDU leaves with the next one, or at the next `flush`. */
  hold(envelope: Envelope, pdu: Pdu): void {
    if (!this.#closed) encodePdu(this.#writer, envelope, pdu);
  }

  flush(): void {
    if (this.#writer.length > 0) this.#channel.write(this.#writer.take());
  }

  close(cause?: Error): void {
    if (this.#closed) return;
    this.#closed = true;
    this.flush();
    this.#channel.close();
    this.#listener.closed(cause);
  }

  readonly #flushScheduled = (): void => {
    this.#scheduled = false;
    this.flush();
  };
}
