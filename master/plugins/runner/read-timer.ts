import { isRead } from '../../../sdk/agentx/pdu.js';
import type { Responder } from '../../../sdk/objects/responder.js';

/** For `agentxd bench`. Returns a function that gives the milliseconds that reads have taken so far. */
export function timeReads(responder: Responder): () => number {
  const respond = responder.respond.bind(responder);
  let total = 0;
  responder.respond = (pdu, transactionId) => {
    const startedAt = performance.now();
    const count = () => {
      if (isRead(pdu)) total += performance.now() - startedAt;
    };
    const outcome = respond(pdu, transactionId);
    if (outcome instanceof Promise) return outcome.finally(count);
    count();
    return outcome;
  };
  return () => total;
}
