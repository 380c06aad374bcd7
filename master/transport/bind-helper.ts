import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:dgram';
import type { Server } from 'node:net';
import type { Binder, BindRequest } from './bind.js';
import type { BindOrder, Grant } from './bind-grants.js';
import type { BindAnswer } from './bind-helper-entry.js';

const ENTRY = new URL('./bind-helper-entry.js', import.meta.url);
const ENDED = 'the process that binds privileged ports has ended; restart agentxd';

/** Binds privileged ports for a master that no longer can, through a child process that was started as root. */
export class BindHelper implements Binder {
  /** Once this has resolved, the child has read all its code. */
  readonly ready: Promise<unknown>;
  readonly #child: ChildProcess;
  #queue: Promise<unknown>;
  #waiter: { resolve(socket: unknown): void; reject(error: Error): void } | undefined;

  constructor(grants: readonly Grant[]) {
    this.#child = fork(ENTRY, [JSON.stringify(grants)], {
      // None of the master's secrets, options or terminal.
      env: process.env.LD_LIBRARY_PATH ? { LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH } : {},
      execArgv: [],
      cwd: '/',
      detached: true,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
      .on('message', ({ error }: BindAnswer, socket) =>
        error ? this.#waiter?.reject(Object.assign(new Error(), error)) : this.#waiter?.resolve(socket),
      )
      .on('error', (error) => this.#waiter?.reject(error))
      .on('exit', () => this.#waiter?.reject(new Error(ENDED)));
    this.ready = this.#nextAnswer();
    this.#queue = this.ready.catch(() => {});
  }

  udp(request: BindRequest): Promise<Socket> {
    return this.#ask({ ...request, protocol: 'udp' });
  }

  tcp(request: BindRequest): Promise<Server> {
    return this.#ask({ ...request, protocol: 'tcp' });
  }

  /** The master may not signal it any more, so it ends by losing its channel. */
  close(): void {
    if (this.#child.connected) this.#child.disconnect();
    this.#child.unref();
    this.#waiter?.reject(new Error(ENDED));
  }

  /** One at a time: a socket that had to wait its turn in the child would be read from there. */
  #ask<Bound>(order: BindOrder): Promise<Bound> {
    const bound = this.#queue.then(async () => {
      if (!this.#child.connected) throw new Error(ENDED);
      this.#child.send(order);
      const socket = await this.#nextAnswer();
      if (!socket) throw new Error('there is no file descriptor left for it; raise the limit');
      return socket as Bound;
    });
    this.#queue = bound.catch(() => {});
    return bound;
  }

  #nextAnswer(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#waiter = { resolve, reject };
    });
  }
}
