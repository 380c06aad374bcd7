import type { Channel } from '../agentx/channel.js';
import type { Envelope, IndexPdu, Outcome, Pdu, RequestPdu } from '../agentx/pdu.js';
import { AgentxError, failure, PduType, response, SUCCESS, success } from '../agentx/pdu.js';
import { PduStream } from '../agentx/pdu-stream.js';
import { ValueType, type Varbind } from '../smi/varbind.js';

const SESSION_ID = 1;

/** Just enough of a master for one subagent: it grants every region and each free index, and sends the requests it is given. */
export class StandInMaster {
  readonly notifications: (readonly Varbind[])[] = [];
  readonly #stream: PduStream;
  readonly #startedAt = Date.now();
  readonly #unanswered = new Map<number, { resolve(outcome: Outcome): void; reject(error: Error): void }>();
  /** Every index value that was ever granted, and whether it still is. */
  readonly #allocated = new Map<string, boolean>();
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
    try {
      return await new Promise<Outcome>((resolve, reject) => this.#unanswered.set(packetId, { resolve, reject }));
    } finally {
      this.#unanswered.delete(packetId);
    }
  }

  #receive(envelope: Envelope, pdu: Pdu): void {
    if (pdu.type === PduType.Response) {
      this.#unanswered.get(envelope.packetId)?.resolve(pdu);
      return;
    }
    if (pdu.type === PduType.Notify) this.notifications.push(pdu.varbinds);
    const isIndex = pdu.type === PduType.IndexAllocate || pdu.type === PduType.IndexDeallocate;
    const outcome = isIndex ? this.#allocate(pdu) : SUCCESS;
    const upTime = Math.floor((Date.now() - this.#startedAt) / 10);
    this.#stream.send({ ...envelope, sessionId: SESSION_ID }, response(outcome, upTime));
  }

  #allocate({ type, context, choice, varbinds }: IndexPdu): Outcome {
    const keyOf = ({ name, value }: Varbind) =>
      `${context} ${name} ${value instanceof Uint8Array ? [...value] : value}`;
    if (type === PduType.IndexDeallocate) {
      for (const varbind of varbinds) this.#allocated.set(keyOf(varbind), false);
      return SUCCESS;
    }
    const isTaken = (varbind: Varbind) =>
      choice === 'new' ? this.#allocated.has(keyOf(varbind)) : this.#allocated.get(keyOf(varbind));
    if (choice === 'specific' && varbinds.some(isTaken)) return failure(AgentxError.indexAlreadyAllocated, 1);
    const granted = varbinds.map((wanted) => {
      let n = 1;
      while (choice !== 'specific' && isTaken(nthIndex(wanted, n))) n++;
      return choice === 'specific' ? wanted : nthIndex(wanted, n);
    });
    for (const varbind of granted) this.#allocated.set(keyOf(varbind), true);
    return success(granted);
  }
}

function nthIndex({ name, type }: Varbind, n: number): Varbind {
  if (type === ValueType.ObjectIdentifier) return { name, type, value: [0, 0, n] };
  if (type === ValueType.IpAddress) return { name, type, value: Uint8Array.of(n >> 24, n >> 16, n >> 8, n) };
  return { name, type, value: type === ValueType.OctetString ? Buffer.from(String(n)) : n };
}
