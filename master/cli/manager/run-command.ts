import { SnmpError } from '../../../sdk/smi/error-status.js';
import { ManagerError } from '../../manager/manager-error.js';
import type { Flags } from './flags.js';
import { forOperator } from './for-operator.js';
import { Output } from './output.js';
import { get, set, walk } from './requests.js';
import { trap } from './trap.js';

const COMMANDS = {
  get,
  walk,
  set,
  trap,
  listen: async (words: string[], flags: Flags, output: Output) =>
    (await import('./listen.js')).listen(words, flags, output),
};

/** Runs one of the manager's commands, and reports a failure with Net-SNMP's words and exit status. */
export async function runCommand(name: keyof typeof COMMANDS, words: string[], flags: Flags): Promise<void> {
  let output: Output | undefined;
  try {
    output = new Output(flags);
    await COMMANDS[name](words, flags, output);
  } catch (error) {
    if (error instanceof SnmpError && name !== 'trap') return output?.errorStatus(error, 'Error in packet.');
    if (error instanceof ManagerError && error.code === 'timeout' && name !== 'trap')
      console.error(`Timeout: No Response from ${words[0]}${name === 'get' ? '.' : ''}`);
    throw forOperator(error, name);
  }
}
