import { readFile } from 'node:fs/promises';
import { type Binder, type BindRequest, OWN_BINDER } from './bind.js';
import type { Grant } from './bind-grants.js';
import { BindHelper } from './bind-helper.js';

/** A binder that goes on working after privileges are dropped, and keeps a root process only while it must. */
export class LateBinder implements Binder {
  readonly #expected = new Set<Grant>();
  #firstOpenPort = 0;
  #helper: BindHelper | undefined;

  /** Notes an endpoint that is to be bound later: for good, or until `done` resolves. */
  expect(grant: Grant, done?: Promise<void>): void {
    this.#expected.add(grant);
    done?.then(() => {
      this.#expected.delete(grant);
      if (this.#privileged.length === 0) this.close();
    });
  }

  /** Call while still root. */
  async prepareForDrop(): Promise<void> {
    // Linux can move the line, and container runtimes do.
    this.#firstOpenPort = await readFile('/proc/sys/net/ipv4/ip_unprivileged_port_start', 'utf8').then(
      Number,
      () => 1024,
    );
    if (this.#privileged.length === 0) return;
    this.#helper = new BindHelper(this.#privileged);
    await this.#helper.ready.catch((error) => {
      // Unless it was closed because the last address came up meanwhile.
      if (this.#privileged.length > 0) throw error;
    });
  }

  udp(request: BindRequest) {
    return this.#binderFor(request).udp(request);
  }

  tcp(request: BindRequest) {
    return this.#binderFor(request).tcp(request);
  }

  close(): void {
    this.#helper?.close();
  }

  get #privileged(): Grant[] {
    return [...this.#expected].filter(({ port }) => port < this.#firstOpenPort);
  }

  #binderFor({ port }: BindRequest): Binder {
    return (port < this.#firstOpenPort && this.#helper) || OWN_BINDER;
  }
}
