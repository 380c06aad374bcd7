import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { Account } from '../../accounts.js';
import { LineSplitter } from '../line-splitter.js';
import { descendantsWhileAlive, privateMemoryOf } from '../process-tree.js';
import type { Isolate, IsolateListener } from './isolate.js';
import { Reaper } from './reaper.js';

/** Something that the child started may keep its pipes open after leaving the process group. */
const PIPE_GRACE_MS = 500;
/** After this much output at once the master rests from reading, or a flood would take all of its time. */
const FLOOD_LENGTH = 16_384;
const FLOOD_REST_MS = 100;

const SPAWN_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such program; install it or correct "command"',
  EACCES: 'permission denied; let its user execute it and enter the plugin directory',
};

export interface ChildPlan {
  readonly command: readonly string[];
  readonly options: SpawnOptions;
  /** How many pipes it gets beside the standard streams. */
  readonly pipes: number;
  readonly socket?: string;
}

export interface Child extends Isolate {
  readonly process: ChildProcess;
  memory(): number;
}

/** Starts a process that cannot outlive the master. No shell sees the command. */
export function startChild({ command, options, pipes, socket }: ChildPlan, listener: IsolateListener): Child {
  const [program = '', ...words] = command;
  // In a process group of its own, so that a Ctrl-C reaches only the master, which then stops it in good order.
  const child = spawn(program, words, {
    ...options,
    detached: true,
    stdio: ['ignore', ...Array(2 + pipes).fill('pipe')],
  });
  const { pid } = child;
  const reaper = new Reaper((message) => listener.output('warn', message), socket);
  const survey = () => {
    const descendants = pid && descendantsWhileAlive(pid);
    if (descendants) reaper.aim([-pid, ...descendants]);
  };
  const signal = (name: NodeJS.Signals) => {
    survey();
    child.kill(name);
  };
  if (pid) reaper.aim([-pid]);
  forward(child.stdout, (line) => listener.output('info', line));
  forward(child.stderr, (line) => listener.output('warn', line));

  const ended = new Promise<string>((resolve) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      resolve(`cannot run ${JSON.stringify(program)}: ${SPAWN_CAUSES[error.code ?? ''] ?? error.code}`);
    });
    child.once('exit', (code, signal) => {
      reaper.fire();
      const timer = setTimeout(() => {
        for (const stream of child.stdio) stream?.destroy();
      }, PIPE_GRACE_MS);
      child.once('close', () => {
        clearTimeout(timer);
        resolve(signal ? `it was ended by ${signal}` : `it exited with code ${code}`);
      });
    });
  });
  return {
    process: child,
    ended,
    stop: () => signal('SIGTERM'),
    kill: () => signal('SIGKILL'),
    survey,
    memory: () => privateMemoryOf(pid),
  };
}

/** The master's environment may hold secrets, so a plugin that runs as another user gets only the basics. */
export function environmentFor(user: Account | undefined): NodeJS.ProcessEnv {
  if (!user) return process.env;
  const basics = Object.entries(process.env).filter(([name]) => /^(PATH|TZ|LANG|LC_.*)$/.test(name));
  return { ...Object.fromEntries(basics), HOME: user.home, USER: user.name, LOGNAME: user.name };
}

function forward(stream: Readable | null | undefined, onLine: (line: string) => void): void {
  const lines = new LineSplitter(onLine);
  stream
    ?.setEncoding('utf8')
    .on('data', (text: string) => {
      lines.push(text);
      if (text.length < FLOOD_LENGTH) return;
      stream.pause();
      setTimeout(() => stream.resume(), FLOOD_REST_MS);
    })
    .on('close', () => lines.end())
    .on('error', () => {});
}
