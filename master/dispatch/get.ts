import { failure, NO_BOUND, type Outcome, PduType, success } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Oid } from '../../sdk/smi/oid.js';
import { isException, ValueType, type Varbind, valueless } from '../../sdk/smi/varbind.js';
import { varbindBytes } from '../message/ber-size.js';
import { getFault } from './answer-checks.js';
import { managerError } from './provider.js';
import { type Ask, type Batch, MAX_ASKS_PER_ROUND, ReadRounds } from './read-rounds.js';

interface Name extends Ask {
  readonly name: Oid;
}

/** A GetRequest (RFC 3416 4.2.1, RFC 2741 7.2.1.1). */
export class Get extends ReadRounds<Name> {
  readonly #results = new Array<Varbind>(this.operation.varbinds.length);
  #firstOpen = 0;
  #bytes = 0;

  protected plan(): void {
    const { registry, context, view, varbinds, room } = this.operation;
    const results = this.#results;
    while (this.#firstOpen < results.length && results[this.#firstOpen]) this.#firstOpen++;

    let asked = 0;
    for (let i = this.#firstOpen; i < results.length && asked < MAX_ASKS_PER_ROUND; i++) {
      if (results[i]) continue;
      const { name } = varbinds[i] as Varbind;
      const region = view.contains(name) ? registry.authority(context, name) : undefined;
      if (region) {
        this.ask({ position: i + 1, name }, region, PduType.Get, { start: name, include: false, end: NO_BOUND });
        asked++;
      } else this.#store(i + 1, valueless(name, ValueType.NoSuchObject));
    }
    if (this.#bytes > room) this.finish(failure(ErrorStatus.tooBig));
    else if (asked === 0) this.finish(success(results));
  }

  protected take({ provider, asks }: Batch<Name>, answer: Outcome): void {
    if (answer.error !== 0) {
      this.finish(
        managerError(
          answer,
          asks.map((ask) => ask.position),
        ),
      );
      return;
    }
    for (let i = 0; i < answer.varbinds.length; i++) {
      const ask = asks[i] as Name;
      const varbind = answer.varbinds[i] as Varbind;
      if (isException(varbind)) {
        // snmpd lets its subagents say "absent" with endOfMibView too.
        const type = varbind.type === ValueType.EndOfMibView ? ValueType.NoSuchInstance : varbind.type;
        this.#store(ask.position, valueless(ask.name, type));
        continue;
      }
      const fault = getFault(ask.name, varbind);
      if (fault) {
        this.reject(provider, ask, fault);
        return;
      }
      this.#store(ask.position, varbind);
    }
  }

  #store(position: number, varbind: Varbind): void {
    this.#results[position - 1] = varbind;
    this.#bytes += varbindBytes(varbind);
  }
}
