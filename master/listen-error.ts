import { describeError } from '../sdk/objects/log.js';
import { OperatorError } from './operator-error.js';

const NO_SUCH_HOST = 'the host name is unknown; correct it, or write an address';
const NOT_ALLOWED = 'this user may not create it; choose a folder that it can write to';

/** What can mend itself while a host starts. */
const PASSING_CAUSES: Readonly<Record<string, string>> = {
  EADDRNOTAVAIL: 'this host has no such address; bring it up, or choose one that it has',
  ENODEV: 'this host has no such interface; bring it up, or correct the zone',
  ENOTFOUND: NO_SUCH_HOST,
  EAI_AGAIN: NO_SUCH_HOST,
  EAI_FAIL: NO_SUCH_HOST,
};

const NETWORK_CAUSES: Readonly<Record<string, string>> = {
  ...PASSING_CAUSES,
  EADDRINUSE: 'the port is already in use; stop the program that has it (snmpd?) or choose another port',
  EACCES: 'a port below 1024 needs privileges; run as root, grant CAP_NET_BIND_SERVICE or choose a higher port',
  EAFNOSUPPORT: 'this host has no IPv6; remove the entry',
};

const FILE_CAUSES: Readonly<Record<string, string>> = {
  EACCES: NOT_ALLOWED,
  EROFS: NOT_ALLOWED,
  EPERM: 'this user may not give it that owner or group; run as root or choose a group that the user is in',
  ENOTDIR: 'a part of the path is not a folder; choose another path',
  EEXIST: 'a part of the path is not a folder; choose another path',
};

class NotUpYet extends OperatorError {}

/** Says why an address cannot be listened on, and what to do about it. */
export function listenError(origin: string, address: string, error: unknown): OperatorError {
  const causes = address.startsWith('unix:') ? FILE_CAUSES : NETWORK_CAUSES;
  const { code = '' } = error as NodeJS.ErrnoException;
  const message = `${origin}: cannot listen on ${address}: ${causes[code] ?? describeError(error)}`;
  return causes === NETWORK_CAUSES && code in PASSING_CAUSES
    ? new NotUpYet(message)
    : new OperatorError(message, { cause: error });
}

/** Whether an error from `listenError` is worth waiting out. */
export function isNotUpYet(error: unknown): boolean {
  return error instanceof NotUpYet;
}
