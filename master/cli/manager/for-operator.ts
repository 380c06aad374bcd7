import { SnmpError } from '../../../sdk/smi/error-status.js';
import { BadArgument } from '../../manager/arguments.js';
import { ManagerError } from '../../manager/manager-error.js';
import { OperatorError } from '../../operator-error.js';

/** The flags that stand for the API's options, so that a fault is named as the user wrote it. */
const FLAG_NAMES = new Map(
  Object.entries({
    community: '-c',
    'user.name': '-u',
    'user.auth.protocol': '-a',
    'user.auth.password': '-A',
    'user.priv.protocol': '-x',
    'user.priv.password': '-X',
    engineId: '-e',
    contextEngineId: '-E',
    context: '-n',
    timeout: '-t',
    retries: '-r',
  }),
);

/** What the manager's code has thrown, as one line for whoever ran `command`. Any other error stays as it is. */
export function forOperator(error: unknown, command: string): unknown {
  if (error instanceof BadArgument)
    return new OperatorError(`agentxd: ${inTermsOfFlags(error.message)}; see "agentxd ${command} --help"`);
  const isFailure = error instanceof ManagerError || error instanceof SnmpError;
  return isFailure ? new OperatorError(`agentxd: ${error.message}`) : error;
}

function inTermsOfFlags(message: string): string {
  return message.replace(/^[\w.[\]]+(?=:)/, (option) => {
    return FLAG_NAMES.get(option.replace('users[0]', 'user').replace(/communities.*/, 'community')) ?? option;
  });
}
