import { askMaster, Unreachable } from '../../control/client.js';
import { OperatorError } from '../../operator-error.js';
import { locate, type Whereabouts } from './locate.js';
import { printLines, safeLines } from './text.js';

export async function reload(options: Whereabouts): Promise<void> {
  const folder = await locate(options);
  const { warnings } = await askMaster(folder, 'reload').catch((error) => {
    if (error instanceof Unreachable) throw error;
    throw new OperatorError(safeLines([...error.message.split('\n'), 'agentxd: nothing has changed']));
  });
  const { plugins } = await askMaster(folder, 'status');
  const failing = plugins.flatMap(({ name, state, outdated, lastError }) => {
    if (!lastError || (state === 'serving' && !outdated)) return [];
    return `plugin ${name} ${state === 'serving' ? 'serves its previous version' : 'is not serving'}: ${lastError}`;
  });
  for (const warning of [...warnings, ...failing]) console.error(safeLines([`warning: ${warning}`]));
  // --config only finds the master, and may well name another file.
  printLines([options.config === undefined ? 'reloaded' : 'reloaded the file that the master was started with']);
}
