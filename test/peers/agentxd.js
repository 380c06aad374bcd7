import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort, makeHome, startProcess } from './process.js';

export const CLI = fileURLToPath(new URL('../../dist/master/cli/main.js', import.meta.url));

/**
 * Runs the built master in a temporary folder, and resolves when it serves and its plugins have loaded or failed.
 * A key of `config` replaces the default of the same name. `plugins` maps paths in the plugin directory to their
 * text. `port` and `agentx` (a socket's path) move the default listeners, as a restart on the same address needs.
 */
export async function startAgentxd(config = {}, { plugins = {}, port, agentx, env } = {}) {
  const udpPort = port ?? (await freePort('udp'));
  const home = makeHome();
  const socket = agentx ?? join(home, 'agentx');
  const pluginDirectory = join(home, 'plugins');
  const configFile = join(home, 'agentxd.yaml');

  mkdirSync(pluginDirectory);
  for (const [name, text] of Object.entries(plugins)) {
    const path = join(pluginDirectory, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const defaults = {
    listen: [`udp:127.0.0.1:${udpPort}`],
    state: join(home, 'state'),
    agentx: [{ listen: `unix:${socket}` }],
    plugins: [{ directory: pluginDirectory }],
    communities: [{ name: 'public', from: ['127.0.0.0/8'], read: 'all', write: 'all' }],
  };
  writeFileSync(configFile, JSON.stringify({ ...defaults, ...config }, null, 2));

  const master = await startProcess(process.execPath, [CLI, 'run', '--config', configFile], {
    home,
    env: { ...process.env, ...env },
    ready: '"msg":"ready"',
  });
  return { ...master, port: udpPort, agentx: socket, pluginDirectory, configFile };
}

/** Runs a command of the built CLI to its end. An exit status other than 0 is a result, not an error. */
export function runAgentxd(args, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...args], { timeout: 20_000, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}
