import { realpath, writeFile } from 'node:fs/promises';
import { exportModule } from '../../../../sdk/mib/export/export-module.js';
import { describeError, escapeControls } from '../../../../sdk/objects/log.js';
import { readOid } from '../../../manager/oid-names.js';
import { OperatorError } from '../../../operator-error.js';
import type { Inputs } from '../../../plugins/inputs.js';
import { compilePlugin, NamedInputs } from '../../named-plugin.js';
import { print } from '../../print.js';
import { recordPlugin } from './record-plugin.js';

type Options = Partial<Record<'output' | 'name' | 'identity' | 'organization' | 'contact', string>>;

export async function exportPlugin(plugin: string, { output, identity, ...options }: Options): Promise<void> {
  const identityOid = identity === undefined ? undefined : blaming('agentxd: --identity', () => readOid(identity));
  const inputs = new NamedInputs();
  const { bundle, ...build } = await compilePlugin(plugin, inputs);
  if (!bundle) throw new OperatorError(`${plugin}: a "command" declares nothing, so no MIB can be exported from it`);
  if (output !== undefined) await refuseToOverwrite(output, inputs);

  const recording = await recordPlugin({ ...build, bundle });
  const { text, warnings } = blaming(plugin, () =>
    exportModule(recording, { ...options, identity: identityOid, updated: buildDate() }),
  );
  const unsaid = /\bnotify\(/.test(bundle.code)
    ? ['notifications are left out: they are sent, and never declared']
    : [];
  for (const warning of [...warnings, ...unsaid]) console.error(escapeControls(`${plugin}: warning: ${warning}`));

  if (output === undefined) print(`${text.trimEnd()}\n`);
  else {
    await writeFile(output, text).catch((error) => {
      throw new OperatorError(`${output}: cannot write it: ${describeError(error)}`);
    });
  }
}

async function refuseToOverwrite(output: string, inputs: Inputs): Promise<void> {
  const [target, ...sources] = await Promise.all([output, ...inputs.paths].map(realpathOf));
  if (target && sources.includes(target)) {
    throw new OperatorError(`${output}: this is part of the plugin; choose another file for the module`);
  }
}

const realpathOf = (path: string) => realpath(path).catch(() => undefined);

/** SOURCE_DATE_EPOCH is how builds ask for the same output each time. */
function buildDate(): Date {
  const seconds = process.env.SOURCE_DATE_EPOCH ?? '';
  return /^\d{1,11}$/.test(seconds) ? new Date(1000 * Number(seconds)) : new Date();
}

function blaming<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof RangeError ? new OperatorError(`${place}: ${error.message}`) : error;
  }
}
