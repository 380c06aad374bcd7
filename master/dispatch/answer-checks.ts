import { compareOids, formatOid, type Oid, rootFault } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';

// Each check returns what is wrong with a provider's answer, or undefined.

export function getFault(name: Oid, answer: Varbind): string | undefined {
  if (compareOids(answer.name, name) !== 0)
    return `asked for ${formatOid(name)}, it answered ${formatOid(answer.name)}`;
  return valueFault(answer);
}

export function successorFault(from: Oid, include: boolean, answer: Varbind): string | undefined {
  if (compareOids(answer.name, from) >= (include ? 0 : 1)) return undefined;
  return `asked for what follows ${formatOid(from)}, it answered ${formatOid(answer.name)}`;
}

/** AgentX can carry values that SNMP cannot. */
export function valueFault({ name, type, value }: Varbind): string | undefined {
  let fault = name.length < 2 ? 'the name is too short' : rootFault(name);
  if (type === ValueType.ObjectIdentifier) fault ??= rootFault(value as Oid);
  if (type === ValueType.IpAddress && (value as Uint8Array).length !== 4) fault ??= 'an IpAddress has 4 bytes';
  return fault && `its value for ${formatOid(name)} is invalid: ${fault}`;
}
