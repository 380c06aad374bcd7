import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { guardedLog, type Log } from '../../sdk/objects/log.js';
import type { Session } from '../../sdk/session/session.js';
import type { Subagent } from '../../sdk/session/subagent.js';
import { badArgument, fields, parsing, text } from '../manager/arguments.js';
import { readingCalls } from '../manager/reading-calls.js';
import type { Master } from './create-master.js';
import type { Running } from './running.js';

/** Checks the caller's arguments and the order of its calls. The master itself is loaded on first use. */
export class EmbeddedMaster implements Master {
  #config: object | string;
  readonly #log: Log | undefined;
  #running: Promise<Running> | undefined;
  #started: Promise<void> | undefined;
  #stopped: Promise<void> | undefined;

  constructor(config: unknown, options: unknown) {
    const { log } = fields('options', options, ['log']);
    this.#config = checkConfig(config);
    this.#log = log === undefined ? undefined : parsing('options', () => guardedLog(log as Log));
  }

  async start(): Promise<void> {
    const running = await this.#open();
    this.#started ??= running.start().catch(async (error) => {
      await this.stop();
      throw error;
    });
    return this.#started;
  }

  async attach<Options>(subagent: Subagent<Options>, settings: unknown = {}): Promise<Session> {
    const { options = {} } = fields('settings', settings, ['options']);
    return (await this.#open()).attach(subagent, options as Options);
  }

  get: Master['get'] = async (oids, options) => {
    const { calls, rest } = await this.#reading(options);
    return calls.get(oids, rest);
  };

  next: Master['next'] = async (oids, options) => {
    const { calls, rest } = await this.#reading(options);
    return calls.next(oids, rest);
  };

  async *walk(oid: string, options?: unknown) {
    const { calls, rest } = await this.#reading(options, oid);
    yield* calls.walk(oid, { ...rest, maxRepetitions: 100 });
  }

  async reload(config: unknown = this.#config): Promise<string[]> {
    const checked = checkConfig(config);
    if (!this.#started && !this.#stopped) throw new Error('the master has not been started; call start() first');
    await this.#started;
    const warnings = await (await this.#open()).reload(checked);
    this.#config = checked;
    return warnings;
  }

  stop(): Promise<void> {
    const ignore = () => {};
    this.#stopped ??= this.#running?.then((running) => running.stop(), ignore) ?? Promise.resolve();
    return this.#stopped;
  }

  async #open(): Promise<Running> {
    if (!this.#stopped) {
      this.#running ??= import('./running.js').then(({ Running }) => Running.open(() => this.#config, this.#log));
    }
    const running = await this.#running;
    if (!running || this.#stopped) throw new Error('the master has stopped; make another with createMaster');
    return running;
  }

  async #reading(options: unknown = {}, root?: string) {
    const { context = '', signal } = fields('options', options, ['context', 'signal']);
    const reader = (await this.#open()).reader(text('context', context, 0, 32), root);
    return { calls: readingCalls(reader), rest: { signal: signal as AbortSignal | undefined } };
  }
}

function checkConfig(config: unknown): object | string {
  if (config instanceof URL) return parsing('config', () => fileURLToPath(config));
  // The text of a file, which is no path and would show its secrets in the error.
  if (typeof config === 'string' && /^[^\r\n]+$/.test(config)) return resolve(config);
  if (typeof config === 'object' && config !== null && !Array.isArray(config)) return config;
  throw badArgument('config', "expected an object with the configuration's keys, or the path of a file");
}
