import { spawn } from 'node:child_process';
import type { Writable } from 'node:stream';

/** Each line of input replaces the list of what to kill when the input ends. $1 is a private socket, if any. */
const SCRIPT = `trap '' HUP INT TERM
while read -r line; do targets=$line; done
[ -z "$targets" ] || kill -s KILL -- $targets
[ -z "$1" ] || { rm -f -- "$1"; rmdir -- "\${1%/*}"; }`;

/**
 * Kills a plugin's processes when its run ends, or when the master dies in any way. It is a shell that waits for a
 * pipe to close: neither a master that gets SIGKILL nor a child that spins could do this itself.
 */
export class Reaper {
  readonly #warn: (message: string) => void;
  readonly #socket: string;
  #input: Writable | undefined;
  #targets = '';
  #fired = false;

  constructor(warn: (message: string) => void, socket = '') {
    this.#warn = warn;
    this.#socket = socket;
  }

  /** Process IDs, negative for a whole group. The shell is started only once there is one. */
  aim(targets: readonly number[]): void {
    const line = targets.join(' ');
    if (this.#fired || line === this.#targets) return;
    this.#targets = line;
    this.#input ??= this.#start();
    this.#input?.write(`${line}\n`);
  }

  fire(): void {
    this.#fired = true;
    this.#input?.end();
  }

  #start(): Writable | undefined {
    const complain = (error: Error) => this.#warn(`cannot make sure that its processes end with it: ${error.message}`);
    try {
      const shell = spawn('/bin/sh', ['-c', SCRIPT, 'agentxd-reaper', this.#socket], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      }).on('error', complain);
      // With no file descriptors left, a process has no pipes.
      return shell.stdin?.on('error', () => {});
    } catch (error) {
      complain(error as Error);
      return undefined;
    }
  }
}
