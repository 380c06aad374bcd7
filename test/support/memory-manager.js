import { SnmpType } from '../../master/message/snmp-pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { noteTraffic, until } from './fake-clock.js';
import { communityMessage, fieldsIn, pduIn } from './naive-ber.js';
import { fromWire, nameIn, toWire } from './varbinds.js';

/** A message format: how a PDU is wrapped, and how it is found again in a reply. */
export function communityFormat(version, community) {
  return {
    wrap: (pdu) => communityMessage({ v1: 0, v2c: 1 }[version] ?? version, community, pdu),
    unwrap: (message) => pduIn(fieldsIn(fieldsIn(message)[0].contents)[2]),
  };
}

/** The replies that tests compare with. */
export const answered = (...varbinds) => ({ status: 'noError', index: 0, varbinds });
export const failed = (status, index) => ({ status, index });

/** A manager that hands its messages straight to a dispatcher. A reply is `{ status, index, varbinds }`. */
export class MemoryManager {
  /** The last reply, as bytes. */
  lastMessage;
  #dispatcher;
  #format;
  #source;
  #requestId = 0;

  constructor(dispatcher, options = {}) {
    const { version = 'v2c', community = 'private', address = '127.0.0.1', port = 50_000 } = options;
    this.#dispatcher = dispatcher;
    this.#format = options.format ?? communityFormat(version, community);
    this.#source = { transport: options.transport ?? 'udp', address, port };
  }

  /** Does not wait. `replies` grows as they come, `reply()` runs the clock until one has, and `resend()` retransmits. */
  sendBytes(message) {
    const replies = [];
    const reply = (bytes) => {
      noteTraffic();
      this.lastMessage = bytes;
      const { error, index, varbinds } = this.#format.unwrap(bytes);
      replies.push({ status: nameIn(ErrorStatus, error), index, varbinds: varbinds.map(fromWire) });
    };
    const resend = () => this.#dispatcher.receive(message, { ...this.#source, reply });
    resend();
    return { replies, resend, reply: () => until(() => replies[0]) };
  }

  /** A bare name stands for a NULL varbind. `fields` are those of the PDU. */
  send(type, items, fields = {}) {
    const varbinds = items.map((item) => toWire(typeof item === 'string' ? [item, 'Null'] : item));
    return this.sendBytes(
      this.#format.wrap({ type: SnmpType[type], requestId: ++this.#requestId, varbinds, ...fields }),
    );
  }

  get(...names) {
    return this.send('Get', names).reply();
  }

  getNext(...names) {
    return this.send('GetNext', names).reply();
  }

  getBulk(nonRepeaters, maxRepetitions, ...names) {
    return this.send('GetBulk', names, { error: nonRepeaters, index: maxRepetitions }).reply();
  }

  set(...varbinds) {
    return this.send('Set', varbinds).reply();
  }

  /** The values of some names, or the exception for a name that has none. */
  async values(...names) {
    const { status, varbinds } = await this.get(...names);
    if (status !== 'noError') throw new Error(`a Get failed with ${status}`);
    return varbinds.map(([, type, value]) => value ?? type);
  }

  /** All below `root`: by GetBulk if `repetitions` is given, and otherwise by GetNext. */
  async walk(root, repetitions) {
    const found = [];
    for (;;) {
      const from = found.at(-1)?.[0] ?? root;
      const { status, varbinds } = await (repetitions ? this.getBulk(0, repetitions, from) : this.getNext(from));
      if (status === 'noSuchName') return found;
      if (status !== 'noError' || varbinds.length === 0 || varbinds[0][0] === from) {
        if (varbinds[0]?.[1] === 'EndOfMibView') return found;
        throw new Error(`the walk is stuck at ${from} with ${status}`);
      }
      for (const varbind of varbinds) {
        if (varbind[1] === 'EndOfMibView' || !varbind[0].startsWith(`${root}.`)) return found;
        found.push(varbind);
      }
    }
  }
}
