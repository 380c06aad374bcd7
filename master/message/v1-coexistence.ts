import { failure, type Outcome } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import { isException, ValueType } from '../../sdk/smi/varbind.js';

const { noSuchName, badValue, genErr } = ErrorStatus;

/** RFC 3584 4.4. The statuses that SNMPv1 has stay as they are. */
const V1_STATUS: Readonly<Record<number, number>> = {
  [ErrorStatus.wrongValue]: badValue,
  [ErrorStatus.wrongEncoding]: badValue,
  [ErrorStatus.wrongType]: badValue,
  [ErrorStatus.wrongLength]: badValue,
  [ErrorStatus.inconsistentValue]: badValue,
  [ErrorStatus.noAccess]: noSuchName,
  [ErrorStatus.notWritable]: noSuchName,
  [ErrorStatus.noCreation]: noSuchName,
  [ErrorStatus.inconsistentName]: noSuchName,
  [ErrorStatus.authorizationError]: noSuchName,
  [ErrorStatus.resourceUnavailable]: genErr,
  [ErrorStatus.commitFailed]: genErr,
  [ErrorStatus.undoFailed]: genErr,
};

/** RFC 3584 4.2.2: what an SNMPv1 manager is told instead of a status, an exception or a type that it lacks. */
export function toV1(outcome: Outcome): Outcome {
  if (outcome.error !== 0) return failure(V1_STATUS[outcome.error] ?? outcome.error, outcome.index);
  const at = outcome.varbinds.findIndex((varbind) => isException(varbind) || varbind.type === ValueType.Counter64);
  return at < 0 ? outcome : failure(noSuchName, at + 1);
}
