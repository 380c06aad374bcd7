import type { Channel } from '../agentx/channel.js';
import type { Envelope, Outcome, Pdu, RequestPdu } from '../agentx/pdu.js';
import { PduType, response, SUCCESS, success } from '../agentx/pdu.js';
import { PduStream } from '../agentx/pdu-stream.js';
import { ValueType, type Varbind } from '../smi/varbind.js';

const SESSION_ID = 1;

/** Just enough of a master for one subagent: it grants all that is asked, and sends the requests it is given. */
export class StandInMaster {
  readonly notifications: (readonly Varbind[])[] = [];
  readonly #stream: PduStream;
  readonly #startedAt = Date.now();
  readonly #unanswered = new Map<number, { resolve(outcome: Outcome): void; reject(error: Error): void }>();
  readonly #lastIndex = new Map<string, number>();
  #lastId = 0;
  #closed = false;

  constructor(channel: Channel) {
    this.#stream = new PduStream(channel, {
      received: (envelope, pdu) => pdu.type !== 'unparsable' && this.#receive(envelope, pdu),
      closed: () => {
        this.#closed = true;
        for (const { reject } of this.#unanswered.values()) reject(new Error('the subagent was closed'));
      },
    });
  }

  newTransaction(): number {
    return ++this.#lastId;
  }

  /** CleanupSet, which has no answer, resolves at once. */
  async request(pdu: RequestPdu, transactionId = this.newTransaction()): Promise<Outcome> {
    if (this.#closed) throw new Error('the subagent was closed');
    const packetId = ++this.#lastId;
    this.#stream.send({ sessionId: SESSION_ID, transactionId, packetId, bigEndian: false }, pdu);
    if (pdu.type === PduType.CleanupSet) return SUCCESS;
    // The SDK's own timeout does not keep a process alive, and there is no socket here that would.
    const alive = setInterval(() => {}, 2 ** 30);
    try {
      return await new Promise<Outcome>((resolve, reject) => this.#unanswered.set(packetId, { resolve, reject }));
    } finally {
      clearInterval(alive);
      this.#unanswered.delete(packetId);
    }
  }

  #receive(envelope: Envelope, pdu: Pdu): void {
    if (pdu.type === PduType.Response) {
      this.#unanswered.get(envelope.packetId)?.resolve(pdu);
      return;
    }
    if (pdu.type === PduType.Notify) this.notifications.push(pdu.varbinds);
    const chooses = pdu.type === PduType.IndexAllocate && pdu.choice !== 'specific';
    const outcome = chooses ? success(pdu.varbinds.map((wanted) => this.#nextIndex(wanted))) : SUCCESS;
    const upTime = Math.floor((Date.now() - this.#startedAt) / 10);
    this.#stream.send({ ...envelope, sessionId: SESSION_ID }, response(outcome, upTime));
  }

  #nextIndex({ name, type }: Varbind): Varbind {
    const n = (this.#lastIndex.get(name.join()) ?? 0) + 1;
    this.#lastIndex.set(name.join(), n);
    if (type === ValueType.ObjectIdentifier) return { name, type, value: [0, 0, n] };
    if (type === ValueType.IpAddress) return { name, type, value: Uint8Array.of(n >> 24, n >> 16, n >> 8, n) };
    return { name, type, value: type === ValueType.OctetString ? Buffer.from(String(n)) : n };
  }
}
