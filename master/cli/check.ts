import { describeError } from '../../sdk/objects/log.js';
import { type Account, findGroup, findUser } from '../accounts.js';
import { loadConfig } from '../config/load.js';
import type { Config, PluginSettings } from '../config/model.js';
import { weaknessesOf } from '../config/weaknesses.js';
import { OperatorError } from '../operator-error.js';
import { buildPlugin, NotAPlugin } from '../plugins/build.js';
import { discoverPlugins, type PluginSource } from '../plugins/discovery.js';
import { Inputs, refuseWorldWritable } from '../plugins/inputs.js';
import { findRunAs } from '../privileges.js';

export async function check(options: { config: string }): Promise<void> {
  const config = await loadConfig(options.config);
  const faults = config.agentx.flatMap(({ tls }) => tls?.dateFaults ?? []);
  const runAs =
    config.runAs && (await findRunAs(config.runAs).catch((error) => void faults.push(describeError(error))));
  faults.push(...(await accountFaults(config)), ...(await pluginFaults(config, runAs)));
  if (faults.length > 0) throw new OperatorError(faults.join('\n'));
  for (const warning of [...(config.warnings ?? []), ...weaknessesOf(config)]) console.error(`warning: ${warning}`);
  console.log(`${options.config} is valid`);
}

async function accountFaults({ agentx }: Config): Promise<string[]> {
  const faults: string[] = [];
  for (const { origin, owner, group } of agentx) {
    const lookups = [owner && findUser(owner), group && findGroup(group)];
    await Promise.all(lookups).catch((error) => faults.push(`${origin}: ${describeError(error)}`));
  }
  return faults;
}

async function checkPlugin(source: PluginSource, runAs: Account | undefined, mibs: Config['mibs']): Promise<void> {
  const { settings } = await buildPlugin(source, new Inputs(), mibs);
  await checkUser(settings, `${source.settingsFiles[0]}`, runAs);
}

async function checkUser({ user }: PluginSettings, place: string, runAs: Account | undefined): Promise<void> {
  if (user === undefined) return;
  const refuse = (cause: string) => new OperatorError(`${place}: ${cause}`);
  const { uid } = await findUser(user).catch((error) => {
    throw refuse(describeError(error));
  });
  if (runAs && uid !== runAs.uid) {
    throw refuse(`a master with "runAs" cannot run a plugin as ${JSON.stringify(user)}; remove "user" or "runAs"`);
  }
}

async function pluginFaults({ plugins, mibs }: Config, runAs: Account | undefined): Promise<string[]> {
  const faults: string[] = [];
  for (const entry of plugins) {
    if ('bundled' in entry) {
      await checkUser(entry.settings, entry.origin, runAs).catch((error) => faults.push(describeError(error)));
      continue;
    }
    const { origin, directory } = entry;
    try {
      await refuseWorldWritable(directory);
      for (const source of await discoverPlugins(directory)) {
        await checkPlugin(source, runAs, mibs).catch((error) => {
          if (error instanceof NotAPlugin) console.error(error.message);
          else faults.push(describeError(error));
        });
      }
    } catch (error) {
      faults.push(`${origin}: ${describeError(error)}`);
    }
  }
  return faults;
}
