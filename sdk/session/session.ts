import { EventEmitter } from 'node:events';
import type { Channel } from '../agentx/channel.js';
import { PduType } from '../agentx/pdu.js';
import { type RegisteredPlacement, registrationOptions } from '../objects/declaration.js';
import { describeError, type Log } from '../objects/log.js';
import { Objects } from '../objects/objects.js';
import { createAgent } from './agent.js';
import { ClaimKeeper } from './claim-keeper.js';
import { regionClaim } from './claims.js';
import { Link } from './link.js';
import { MasterClock } from './master-clock.js';
import { type Cleanup, defineSubagent, type Subagent } from './subagent.js';

export type SessionState = 'connecting' | 'open' | 'closed';

export interface SessionEvents {
  /** `open` comes once the master has answered for every object. `connecting` comes with the cause. */
  state: (state: SessionState, cause?: Error) => void;
  /** The master refused a registration or an index. If another subagent has it, the session keeps asking. */
  refused: (error: Error) => void;
}

/** A subagent's standing connection to a master. */
export interface Session {
  readonly state: SessionState;
  on<Event extends keyof SessionEvents>(event: Event, listener: SessionEvents[Event]): this;
  once<Event extends keyof SessionEvents>(event: Event, listener: SessionEvents[Event]): this;
  off<Event extends keyof SessionEvents>(event: Event, listener: SessionEvents[Event]): this;
  /** Withdraws the objects and runs the clean-up function of `setup`. */
  close(): Promise<void>;
}

export interface SessionSettings<Options> {
  readonly options: Options;
  readonly log: Log;
  /** Called for each attempt to reach the master. */
  dial(signal: AbortSignal): Promise<Channel>;
  /** Whether to dial again after a failure or a loss. Otherwise the session closes. */
  readonly reconnect: boolean;
}

/** The master picks its way of talking to a subagent from the end of the description. */
const DESCRIPTION_SUFFIX = ' (agentxd SDK)';
const RECONNECT_MS = 250;
/** `start` does not keep its caller waiting longer than this for a master that accepts and stays silent. */
const PATIENCE_MS = 1000;

/** Runs a subagent's `setup` once, and keeps its objects registered through one link after another. */
export class SubagentSession<Options> extends EventEmitter implements Session {
  state: SessionState = 'connecting';
  readonly #subagent: Subagent<Options>;
  readonly #settings: SessionSettings<Options>;
  readonly objects: Objects;
  readonly #clock = new MasterClock();
  readonly #claims = new ClaimKeeper((refusal) => this.#refused(refusal));
  readonly #closing = new AbortController();
  /** Regions wait for the end of `setup`, so that no callback runs before what it needs is there. */
  #heldBack: Set<() => void> | undefined = new Set();
  /** Refusals from before `connect` has resolved, when its caller cannot have been listening. */
  #untold: Error[] | undefined = [];
  #link: Link | undefined;
  #isOpen = false;
  #lastComplaint: string | undefined;
  #redial: NodeJS.Timeout | undefined;
  #cleanup: Cleanup | undefined;
  #closed: Promise<void> | undefined;

  constructor(subagent: Subagent<Options>, settings: SessionSettings<Options>) {
    super();
    this.#subagent = defineSubagent(subagent);
    this.#settings = settings;
    this.objects = new Objects({
      log: settings.log,
      defaults: subagent,
      masterStartedAt: () => this.#clock.startedAt,
      register: (placement) => this.#register(placement),
    });
  }

  /** Rejects only with what `setup` threw. */
  async start(): Promise<void> {
    const { options, log } = this.#settings;
    await this.#patiently(this.#connect());
    const host = {
      objects: this.objects,
      defaults: this.#subagent,
      log,
      link: () => (this.#isOpen ? this.#link : undefined),
      keep: this.#claims.add.bind(this.#claims),
      upTime: () => this.#clock.upTime,
    };
    try {
      const cleanup = await this.#subagent.setup(createAgent(host, options));
      if (typeof cleanup === 'function') this.#cleanup = cleanup;
    } catch (error) {
      await this.close();
      throw error;
    }
    if (this.#closed) {
      this.objects.disposeAll();
      return this.#cleanUp();
    }
    const heldBack = this.#heldBack ?? [];
    this.#heldBack = undefined;
    for (const register of heldBack) register();
    await this.#patiently(this.#announce());
    setImmediate(() => {
      const untold = this.#untold ?? [];
      this.#untold = undefined;
      for (const refusal of untold) this.#tell('refused', refusal);
    });
  }

  close(): Promise<void> {
    this.#closed ??= Promise.resolve().then(() => this.#shutDown());
    this.#closing.abort();
    return this.#closed;
  }

  async #shutDown(cause?: Error): Promise<void> {
    clearTimeout(this.#redial);
    this.#claims.use(undefined);
    await this.#link?.close();
    await this.objects.responder.abandon();
    this.objects.disposeAll();
    await this.#cleanUp();
    this.#enter('closed', cause);
  }

  async #cleanUp(): Promise<void> {
    const cleanup = this.#cleanup;
    this.#cleanup = undefined;
    try {
      await cleanup?.();
    } catch (error) {
      this.#settings.log.error(`the clean-up function failed: ${describeError(error)}`, error);
    }
  }

  #register({ oid, context, priority, timeout }: RegisteredPlacement): () => void {
    const claim = regionClaim({
      subtree: oid,
      rangeSubid: 0,
      upperBound: 0,
      instance: false,
      context,
      priority,
      timeout,
    });
    if (!this.#heldBack) return this.#claims.add(claim);
    let giveUp = () => void this.#heldBack?.delete(register);
    const register = () => {
      giveUp = this.#claims.add(claim) as () => undefined;
    };
    this.#heldBack.add(register);
    return () => giveUp();
  }

  /** Never rejects. */
  async #connect(): Promise<void> {
    let channel: Channel;
    try {
      channel = await this.#settings.dial(this.#closing.signal);
    } catch (error) {
      return this.#lost(error as Error);
    }
    if (this.#closed) return channel.close();

    const link = new Link(channel, this.objects.responder, {
      heard: (upTime) => this.#clock.read(upTime),
      lost: (cause) => this.#lost(cause),
    });
    this.#link = link;
    const { timeout } = registrationOptions(this.#subagent);
    try {
      await link.open({ type: PduType.Open, timeout, id: [], description: this.#subagent.name + DESCRIPTION_SUFFIX });
    } catch (error) {
      return link.drop(error as Error);
    }
    if (link.isLost || this.#closed) return;
    this.#isOpen = true;
    this.#claims.use(link);
    await this.#announce();
  }

  async #announce(): Promise<void> {
    const link = this.#link;
    if (!this.#isOpen || this.#heldBack) return;
    await this.#claims.settled();
    if (link?.isLost || this.#closed) return;
    if (this.#lastComplaint) this.#settings.log.info('connected to the master');
    this.#lastComplaint = undefined;
    this.#enter('open');
  }

  #lost(cause: Error): void {
    this.#link = undefined;
    this.#isOpen = false;
    this.#clock.doubt();
    this.#claims.use(undefined);
    this.objects.responder.abandon();
    if (this.#closed) return;
    if (!this.#settings.reconnect) {
      this.#closed = this.#shutDown(cause);
      return;
    }
    if (this.#lastComplaint !== cause.message) this.#settings.log.warn(`${cause.message}; trying again until it works`);
    this.#lastComplaint = cause.message;
    this.#redial = setTimeout(() => this.#connect(), RECONNECT_MS);
    this.#enter('connecting', cause);
  }

  #refused(refusal: Error): void {
    this.#settings.log.warn(refusal.message);
    if (this.#untold && this.listenerCount('refused') === 0) this.#untold.push(refusal);
    else this.#tell('refused', refusal);
  }

  #enter(state: SessionState, cause?: Error): void {
    if (state === this.state) return;
    this.state = state;
    this.#tell('state', state, cause);
  }

  /** A listener that throws must not leave the session half-way through a change. */
  #tell<Event extends keyof SessionEvents>(event: Event, ...details: Parameters<SessionEvents[Event]>): void {
    try {
      this.emit(event, ...details);
    } catch (error) {
      this.#settings.log.error(`a listener for "${event}" failed: ${describeError(error)}`, error);
    }
  }

  /** Only a session that can reconnect has anything to gain from going on without the master. */
  async #patiently(work: Promise<void>): Promise<void> {
    if (!this.#settings.reconnect) return work;
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)))]);
    clearTimeout(timer);
  }
}
