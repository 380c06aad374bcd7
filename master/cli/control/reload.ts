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
  const failing = plugins.flatMap(({ name, state, lastError }) =>
    state === 'serving' || !lastError ? [] : `plugin ${name} is not serving: ${lastError}`,
  );
  for (const warning of [...warnings, ...failing]) console.error(safeLines([`warning: ${warning}`]));
  printLines(['reloaded']);
}
