import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { Account } from '../../accounts.js';
import { LineSplitter } from '../line-splitter.js';
import type { Isolate, IsolateListener } from './isolate.js';

/**
 * Waits for its standard input to close, which happens when the child ends and also when the master dies in any
 * way. Then it kills the child's whole process group, and removes the private socket if there is one. A child that
 * spins could not do this for itself.
 */
const REAPER = 'read -r _; kill -s KILL -- "-$1"; [ -z "$2" ] || { rm -f -- "$2"; rmdir -- "$(dirname -- "$2")"; }';
/** Something that the child started may keep its pipes open after leaving the process group. */
const PIPE_GRACE_MS = 500;

export interface ChildPlan {
  readonly command: readonly string[];
  readonly options: SpawnOptions;
  /** How many pipes it gets beside the standard streams. */
  readonly pipes: number;
  readonly socket?: string;
}

export interface Child extends Isolate {
  readonly process: ChildProcess;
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
  const reaper =
    pid &&
    spawn('/bin/sh', ['-c', REAPER, 'agentxd-reaper', String(pid), socket ?? ''], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
  if (reaper)
    reaper.on('error', (error) =>
      listener.output('warn', `cannot make sure that it ends with the master: ${error.message}`),
    );
  forward(child.stdout, (line) => listener.output('info', line));
  forward(child.stderr, (line) => listener.output('warn', line));

  const ended = new Promise<string>((resolve) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      resolve(
        `cannot run ${JSON.stringify(program)}: ${error.code === 'ENOENT' ? 'there is no such program' : error.code}`,
      );
    });
    child.once('exit', (code, signal) => {
      if (reaper) reaper.stdin.destroy();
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
    stop: () => child.kill('SIGTERM'),
    kill: () => child.kill('SIGKILL'),
    memory: () => privateMemory(pid),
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
    .on('data', (text: string) => lines.push(text))
    .on('close', () => lines.end())
    .on('error', () => {});
}

/** Resident memory less the mapped files, which other processes share. Linux only. */
async function privateMemory(pid: number | undefined): Promise<number | undefined> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  const kibibytes = /^RssAnon:\s*(\d+)/m.exec(status)?.[1];
  return kibibytes === undefined ? undefined : 1024 * Number(kibibytes);
}
