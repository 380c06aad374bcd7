import { stat } from 'node:fs/promises';
import { describeError } from '../../sdk/objects/log.js';
import type { Logger } from '../log/logger.js';
import type { AgentxState } from '../sessions/agentx-state.js';
import { ChangeWatcher } from './change-watcher.js';
import { discoverPlugins, type PluginSource } from './discovery.js';
import { refuseWorldWritable } from './inputs.js';
import { Plugin } from './plugin.js';

/** A change is acted on when it has looked the same for this long, so that a file is not read while it is written. */
const SETTLE_MS = 100;
/** Editors and deployment tools remove or empty a file, and then put the new text in its place. */
const REMOVAL_SETTLE_MS = 1000;
const REMOVED = 'removed';

/** Keeps the plugins that run in step with the files in one directory. */
export class PluginDirectory {
  readonly #path: string;
  readonly #state: AgentxState;
  readonly #log: Logger;
  readonly #mibs: () => readonly string[];
  readonly #plugins = new Map<string, Plugin>();
  readonly #leaving = new Set<Promise<unknown>>();
  readonly #watcher: ChangeWatcher;
  /** By plugin: how its pending change looked, and since when. */
  readonly #unsettled = new Map<string, { readonly looks: string; readonly since: number }>();
  readonly #shutdown = new AbortController();
  #isStopping = false;
  #scans: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #complaint: string | undefined;

  /** `mibs` gives the folders of MIB files, for the names in the plugins' settings. */
  constructor(path: string, state: AgentxState, log: Logger, mibs: () => readonly string[]) {
    this.#mibs = mibs;
    this.#path = path;
    this.#state = state;
    this.#log = log;
    this.#watcher = new ChangeWatcher(() => this.#scanSoon(), log);
  }

  get plugins(): Plugin[] {
    return [...this.#plugins.values()];
  }

  /** Resolves when each plugin that is there now serves or has failed once. */
  async start(): Promise<void> {
    this.#scans = this.#scan(true);
    await this.#scans;
    await Promise.all([...this.#plugins.values()].map((plugin) => plugin.tried));
  }

  /** With `hurry`, its plugins finish the requests that they have begun, until that aborts. */
  async stop(hurry?: AbortSignal): Promise<void> {
    const abort = () => this.#shutdown.abort();
    this.#isStopping = true;
    if (hurry) hurry.addEventListener('abort', abort);
    else abort();
    clearTimeout(this.#timer);
    await this.#scans;
    await Promise.all([
      this.#watcher.close(),
      ...this.#leaving,
      ...[...this.#plugins.values()].map((plugin) => plugin.stop()),
    ]);
    hurry?.removeEventListener('abort', abort);
  }

  #scanSoon(): void {
    if (this.#isStopping || this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#scans = this.#scans.then(() => {
        this.#timer = undefined;
        return this.#isStopping ? undefined : this.#scan(false);
      });
    }, SETTLE_MS / 2);
  }

  /** A directory that cannot be read or trusted changes nothing: what runs keeps running. */
  async #scan(atOnce: boolean): Promise<void> {
    try {
      await refuseWorldWritable(this.#path);
      const sources = await discoverPlugins(this.#path);
      this.#complaint = undefined;
      this.#removeMissing(new Set(sources.map(({ name }) => name)));
      await Promise.all(sources.map((source) => this.#update(source, atOnce)));
    } catch (error) {
      const complaint = `no plugins are loaded from ${this.#path}: ${describeError(error)}`;
      if (complaint !== this.#complaint) this.#log.error('%s', complaint);
      this.#complaint = complaint;
    }
    const inode = (await stat(this.#path).catch(() => undefined))?.ino;
    await this.#watcher.follow(
      this.#path,
      [...this.#plugins.values()].flatMap((plugin) => plugin.paths),
      String(inode),
    );
  }

  async #update(source: PluginSource, atOnce: boolean): Promise<void> {
    const plugin =
      this.#plugins.get(source.name) ?? new Plugin(source.name, this.#state, this.#log, this.#shutdown.signal);
    this.#plugins.set(source.name, plugin);
    const changes = await plugin.changes(source);
    if (changes === undefined) this.#unsettled.delete(source.name);
    else {
      const patience = (await plugin.seemsIncomplete(source)) ? REMOVAL_SETTLE_MS : SETTLE_MS;
      if (atOnce || this.#hasSettled(source.name, changes, patience)) await plugin.deploy(source, this.#mibs());
    }
  }

  #removeMissing(present: ReadonlySet<string>): void {
    for (const [name, plugin] of this.#plugins) {
      if (present.has(name) || !this.#hasSettled(name, REMOVED, REMOVAL_SETTLE_MS)) continue;
      this.#plugins.delete(name);
      const stopped: Promise<unknown> = plugin.stop().then(() => this.#leaving.delete(stopped));
      this.#leaving.add(stopped);
    }
  }

  #hasSettled(name: string, looks: string, milliseconds: number): boolean {
    const now = performance.now();
    const earlier = this.#unsettled.get(name);
    if (earlier?.looks === looks && now - earlier.since >= milliseconds) return this.#unsettled.delete(name);
    if (earlier?.looks !== looks) this.#unsettled.set(name, { looks, since: now });
    this.#scanSoon();
    return false;
  }
}
