import { execFile, spawn } from 'node:child_process';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

/** A service's PATH often lacks the system's folders. */
const environment = () => ({
  PATH: [process.env.PATH, '/usr/sbin', '/sbin', '/usr/bin', '/bin'].filter(Boolean).join(delimiter),
});

/** Node has no netlink socket, and sysfs signals no change. Returns the function that stops it. */
export function monitorLinks(changed: (index: number, names: string[]) => void, ended: () => void): () => void {
  const child = spawn('ip', ['-oneline', 'monitor', 'link'], {
    env: environment(),
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  child.on('error', () => {}).on('close', ended);
  if (child.stdout) {
    createInterface({ input: child.stdout.setEncoding('latin1') }).on('line', (line) => {
      const [, index, name] = /^(?:Deleted )?(\d+): ([^ :/]+)/.exec(line) ?? [];
      // "@" comes before the peer's name, but may be part of a name too.
      if (name) changed(Number(index), [name, name.replace(/@[^@]*$/, '')]);
    });
  }
  return () => void child.off('close', ended).kill();
}

export async function setLink(name: string, state: 'up' | 'down', signal: AbortSignal): Promise<void> {
  await promisify(execFile)('ip', ['link', 'set', 'dev', name, state], { env: environment(), signal });
}
