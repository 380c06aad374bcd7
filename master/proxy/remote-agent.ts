import { failure, type Outcome, success } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind, valueless } from '../../sdk/smi/varbind.js';
import type { Limits } from '../limits.js';
import type { PeerScope } from '../manager/dialect.js';
import { ManagerError } from '../manager/manager-error.js';
import type { Peer, Question } from '../manager/peer.js';
import { SnmpType } from '../message/snmp-pdu.js';

/** Reads and sets at another agent, with the manners of SNMPv2 whichever version it speaks. Rejects with a ManagerError. */
export class RemoteAgent {
  readonly #peer: Peer;
  readonly #scope: PeerScope;
  readonly #limits: Limits;
  readonly #reading = new Map<string, Promise<Outcome>>();

  constructor(peer: Peer, scope: PeerScope, limits: Limits) {
    this.#limits = limits;
    this.#scope = scope;
    this.#peer = peer;
  }

  /** May answer for just the first names, if the agent cannot fit them all into one message. */
  async read(type: typeof SnmpType.Get | typeof SnmpType.GetNext, names: readonly Oid[]): Promise<Outcome> {
    const results = new Array<Varbind>(names.length);
    let open = names.map((name, at) => ({ name, at }));
    while (open.length > 0) {
      const { error, index, varbinds } = await this.#ask(
        type,
        open.map(({ name }) => name),
        0,
      );
      const blamed = open[open.length === 1 ? 0 : index - 1];
      if (error === ErrorStatus.noSuchName && blamed) {
        // SNMPv1 fails the whole request for one name, so the others are asked for again.
        results[blamed.at] = valueless(
          blamed.name,
          type === SnmpType.Get ? ValueType.NoSuchObject : ValueType.EndOfMibView,
        );
        open = open.filter((each) => each !== blamed);
      } else if (error === ErrorStatus.tooBig && open.length > 1) open = open.slice(0, open.length >> 1);
      else if (error !== 0) return failure(error, ((blamed ?? open[0])?.at ?? 0) + 1);
      else if (varbinds.length !== open.length)
        throw this.#nonsense(`${varbinds.length} varbinds for ${open.length} names`);
      else for (const [i, { at }] of open.splice(0).entries()) results[at] = varbinds[i] as Varbind;
    }
    const gap = results.findIndex((varbind) => !varbind);
    return success(gap < 0 ? results : results.slice(0, gap));
  }

  bulk(names: readonly Oid[], repetitions: number): Promise<Outcome> {
    return this.#ask(SnmpType.GetBulk, names, repetitions);
  }

  async set(varbinds: readonly Varbind[], onRetry: () => void): Promise<Outcome> {
    try {
      return await this.#peer.request({ type: SnmpType.Set, error: 0, index: 0, varbinds }, this.#scope, { onRetry });
    } finally {
      // A read that comes after this must not be given an answer from before it.
      this.#reading.clear();
    }
  }

  /**
   * The same question is not asked twice at once. That spares a slow device its managers' retries, and it cuts a
   * loop of proxies: a request that comes round again waits for itself, and ends with its timeout.
   */
  #ask(type: Question['type'], names: readonly Oid[], repetitions: number): Promise<Outcome> {
    const key = `${type} ${repetitions} ${names.join(' ')}`;
    const running = this.#reading.get(key);
    if (running) return running;
    if (!this.#limits.allows('readsPerTarget', this.#reading.size + 1))
      throw new ManagerError('unsendable', `${this.#peer.label} has too many requests waiting`);
    const varbinds = names.map((name) => valueless(name, ValueType.Null));
    const asked = this.#peer
      .request({ type, error: 0, index: repetitions, varbinds }, this.#scope)
      .catch(asTooBig)
      .finally(() => {
        if (this.#reading.get(key) === asked) this.#reading.delete(key);
      });
    this.#reading.set(key, asked);
    return asked;
  }

  #nonsense(answer: string): ManagerError {
    return new ManagerError('protocol', `${this.#peer.label} answered ${answer}`);
  }
}

/** A read that is too large for the agent to take is divided like one that is too large for it to answer. */
function asTooBig(error: unknown): Outcome {
  if (error instanceof ManagerError && error.code === 'unsendable') return failure(ErrorStatus.tooBig);
  throw error;
}
