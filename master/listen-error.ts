import { describeError } from '../sdk/objects/log.js';
import { OperatorError } from './operator-error.js';

const NO_SUCH_HOST = 'the host name is unknown; correct it, or write an address';
const NOT_ALLOWED = 'this user may not create it; choose a folder that it can write to';

const NETWORK_CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is already in use; stop the program that has it (snmpd?) or choose another port',
  EACCES: 'a port below 1024 needs privileges; run as root, grant CAP_NET_BIND_SERVICE or choose a higher port',
  EADDRNOTAVAIL: 'this host has no such address; choose one that it has',
  EAFNOSUPPORT: 'this host has no IPv6; remove the entry',
  ENOTFOUND: NO_SUCH_HOST,
  EAI_AGAIN: NO_SUCH_HOST,
};

const FILE_CAUSES: Readonly<Record<string, string>> = {
  EACCES: NOT_ALLOWED,
  EROFS: NOT_ALLOWED,
  EPERM: 'this user may not give it that owner or group; run as root or choose a group that the user is in',
  ENOTDIR: 'a part of the path is not a folder; choose another path',
  EEXIST: 'a part of the path is not a folder; choose another path',
};

/** Says why an address cannot be listened on, and what to do about it. */
export function listenError(origin: string, address: string, error: unknown): OperatorError {
  const causes = address.startsWith('unix:') ? FILE_CAUSES : NETWORK_CAUSES;
  const cause = causes[(error as NodeJS.ErrnoException).code ?? ''] ?? describeError(error);
  return new OperatorError(`${origin}: cannot listen on ${address}: ${cause}`);
}
