import { execFile } from 'node:child_process';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';
import type { Log } from '../../sdk/index.js';

export interface Listings {
  address: {
    ifindex?: number;
    addr_info?: {
      family?: string;
      local?: string;
      prefixlen?: number;
      broadcast?: string;
      preferred_life_time?: number;
      valid_life_time?: number;
    }[];
  };
  neighbour: { dst?: string; dev?: string; lladdr?: string; state?: string[] };
}

const TIMEOUT_MS = 20_000;
const MAX_OUTPUT_BYTES = 48 * 1024 * 1024;
/** A service's PATH often lacks these. */
const SYSTEM_FOLDERS = ['/usr/sbin', '/sbin', '/usr/bin', '/bin'];

/** Only netlink tells an IPv4 address's interface, or IPv6 neighbours, and Node has no netlink socket. */
export class Iproute2 {
  readonly #log: Log;
  readonly #stopping = new AbortController();
  #hasWarned = false;

  constructor(log: Log) {
    this.#log = log;
  }

  /** Resolves to nothing if `ip` is missing, fails, or is BusyBox's. */
  async list<Kind extends keyof Listings>(kind: Kind): Promise<Listings[Kind][] | undefined> {
    const { signal } = this.#stopping;
    const PATH = [process.env.PATH, ...SYSTEM_FOLDERS].filter(Boolean).join(delimiter);
    try {
      const options = { env: { PATH }, signal, timeout: TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES };
      const listing: unknown = JSON.parse((await promisify(execFile)('ip', ['-json', kind, 'show'], options)).stdout);
      if (!Array.isArray(listing)) throw new Error('its output is not a list');
      return listing;
    } catch (error) {
      if (!signal.aborted) this.#warnOnce(kind, error as Error & { stderr?: string });
      return undefined;
    }
  }

  stop(): void {
    this.#stopping.abort();
  }

  #warnOnce(kind: string, { stderr, message }: Error & { stderr?: string }): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const [cause] = (stderr?.trim() || message).split('\n');
    this.#log.warn(
      `"ip -json ${kind} show" failed (${cause}), so IPv6 neighbours and the IPv4 addresses of interfaces that are ` +
        'down are left out; install iproute2, or set "iproute2: false"',
    );
  }
}
