import type { AdminPdu, CapabilitiesPdu, NotifyPdu, OpenPdu, Outcome, RegisterPdu } from '../../sdk/agentx/pdu.js';
import { AgentxError, CloseReason, closeReasonName, failure, PduType, SUCCESS, success } from '../../sdk/agentx/pdu.js';
import { SNMP_TRAP_OID, SYS_UP_TIME } from '../../sdk/smi/notification.js';
import { compareOids, formatOid, type Oid, rootFault } from '../../sdk/smi/oid.js';
import { NO_VARBINDS, ValueType } from '../../sdk/smi/varbind.js';
import { valueFault } from '../dispatch/answer-checks.js';
import { Stride } from '../dispatch/stride.js';
import { MAX_CONTEXT_BYTES } from '../limits.js';
import { displayString } from '../mibs/display-string.js';
import type { AgentxState } from './agentx-state.js';
import { denial, isOmitted, rangeFault, stretchesOf } from './registration-policy.js';
import type { Session } from './session.js';

/** The administrative PDUs of an open session (RFC 2741 7.1). */
export function administer(state: AgentxState, session: Session, pdu: Exclude<AdminPdu, OpenPdu>): Outcome {
  if (pdu.type === PduType.Close) {
    session.hasLeft = pdu.reason === CloseReason.shutdown;
    session.connection.end(session, `at its own request (${closeReasonName(pdu.reason)})`);
    return SUCCESS;
  }
  if (!supportsContext(state, pdu.context)) return refusal(AgentxError.unsupportedContext, pdu);
  switch (pdu.type) {
    case PduType.Register:
      return register(state, session, pdu);
    case PduType.Unregister:
      return unregister(state, session, pdu);
    case PduType.IndexAllocate:
      return state.indexes.allocate(session, pdu, (holder) => session.connection.succeeds(holder.connection));
    case PduType.IndexDeallocate:
      return state.indexes.deallocate(session, pdu);
    case PduType.AddAgentCaps:
      return addCapabilities(state, session, pdu);
    case PduType.RemoveAgentCaps:
      return state.capabilities.remove(session, pdu.context, dotted(pdu.id))
        ? SUCCESS
        : failure(AgentxError.unknownAgentCaps);
    case PduType.Notify:
      return notify(state, session, pdu);
    case PduType.Ping:
      return SUCCESS;
  }
}

/** RFC 2741 7.1 (6): a refusal repeats the request's varbinds. */
export function refusal(error: number, pdu: object): Outcome {
  return { error, index: 0, varbinds: 'varbinds' in pdu ? (pdu as NotifyPdu).varbinds : NO_VARBINDS };
}

/** Contexts come into being on first use, if a manager could name them. */
function supportsContext({ registry, limits }: AgentxState, context: string): boolean {
  if (registry.hasContext(context)) return true;
  const nameable = Buffer.byteLength(context) <= MAX_CONTEXT_BYTES && !context.includes('\ufffd');
  return nameable && limits.allows('contexts', registry.contextCount + 1);
}

function register(state: AgentxState, session: Session, pdu: RegisterPdu): Outcome {
  const { connection } = session;
  const refuse = (error: number, cause: string) => {
    session.noteRefusal(pdu, cause);
    return failure(error);
  };
  const malformed = rangeFault(pdu);
  if (malformed) return refuse(AgentxError.parseError, malformed);
  if (isOmitted(pdu, connection.admission.policy.omit)) return SUCCESS;
  const denied = denial(pdu, connection.admission.policy.allow);
  if (denied) return refuse(AgentxError.requestDenied, denied);
  const { limits } = state;
  if (!limits.allows('rangeWidth', stretchesOf(pdu)))
    return refuse(AgentxError.requestDenied, `its range is too wide; ${limits.describe('rangeWidth')}`);
  const rival = connection.rivalOf(pdu);
  // snmpd registers some subtrees twice, and loses nothing by the refusal.
  if (rival?.provider === session) return failure(AgentxError.duplicateRegistration);
  if (rival) {
    const cause = `it is already registered by ${rival.provider.label}; give one of the two another priority`;
    return refuse(AgentxError.duplicateRegistration, cause);
  }
  if (!limits.allows('regionsPerSession', session.regions.size + 1))
    return refuse(AgentxError.processingError, limits.describe('regionsPerSession'));
  if (!limits.allows('regions', state.regionCount + 1))
    return refuse(AgentxError.processingError, limits.describe('regions'));

  const { context, subtree, rangeSubid, upperBound, priority, timeout, instance } = pdu;
  const [id, seconds] = [state.added('regions'), session.secondsFor(pdu)];
  const region = {
    context,
    subtree,
    rangeSubid,
    upperBound,
    priority,
    timeout,
    instance,
    provider: session,
    seconds,
    stride: session.profile.bulkIgnoresEnd ? new Stride() : undefined,
    id,
  };
  state.regionCount++;
  session.regions.add(region);
  connection.registry.add(region);
  return SUCCESS;
}

function unregister(state: AgentxState, session: Session, pdu: RegisterPdu): Outcome {
  if (isOmitted(pdu, session.connection.admission.policy.omit)) return SUCCESS;
  const region = session.regions.remove(pdu);
  if (!region) return failure(AgentxError.unknownRegistration);
  state.regionCount--;
  session.connection.registry.remove(region);
  state.changed('regions');
  return SUCCESS;
}

const dotted = (id: Oid) => formatOid(id) || '0.0';

function addCapabilities({ capabilities, limits }: AgentxState, session: Session, pdu: CapabilitiesPdu): Outcome {
  if (rootFault(pdu.id) || !limits.allows('capabilitiesPerSession', capabilities.countOf(session) + 1))
    return failure(AgentxError.processingError);
  capabilities.add(session, pdu.context, dotted(pdu.id), displayString(pdu.description));
  return SUCCESS;
}

/** RFC 2741 7.1.10 */
function notify(state: AgentxState, session: Session, { context, varbinds }: NotifyPdu): Outcome {
  const is = (i: number, name: Oid) => compareOids(varbinds[i]?.name ?? [], name) === 0;
  const refuse = (i: number, cause: string) => {
    // Net-SNMP's library does not look at the answer, so only this log can say why a trap is missing.
    session.connection.faults.warn(`${session.placedLabel} sent a notification that is dropped: ${cause}`);
    return { error: AgentxError.processingError, index: i + 1, varbinds };
  };
  const trapAt = is(0, SYS_UP_TIME) ? 1 : 0;
  if (trapAt === 1 && varbinds[0]?.type !== ValueType.TimeTicks) return refuse(0, 'sysUpTime.0 is not a TimeTicks');
  if (!is(trapAt, SNMP_TRAP_OID) || varbinds[trapAt]?.type !== ValueType.ObjectIdentifier)
    return refuse(trapAt, `varbind ${trapAt + 1} is not snmpTrapOID.0 with an OID`);
  for (const [i, varbind] of varbinds.entries()) {
    const fault = valueFault(varbind);
    if (fault) return refuse(i, fault);
  }
  state.onNotify(context, varbinds);
  return success(varbinds);
}
