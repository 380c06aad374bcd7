import type { Credentials } from '../security/usm/keys.js';
import { NOTIFICATION_PORT, readAddress } from './address-argument.js';
import { badArgument, fields, list, optionalEngineId, optionalSignal, text, wholeNumber } from './arguments.js';
import { Inbox } from './inbox.js';
import { hex } from './notification.js';
import type { ListenOptions } from './options.js';
import type { Reading } from './readings.js';
import { receivingDispatcher } from './receiving-dispatcher.js';
import { openSockets } from './receiving-sockets.js';
import { receivingEngine } from './stateless-engine.js';
import { readUser } from './user-argument.js';
import { warningLog } from './warning-log.js';

/** A trap or an inform. An SNMPv1 trap is translated as RFC 3584 3.1 says. */
export interface Notification {
  readonly kind: 'trap' | 'inform';
  readonly version: 'v1' | 'v2c' | 'v3';
  readonly from: { readonly transport: 'udp' | 'tcp'; readonly address: string; readonly port: number };
  /** snmpTrapOID.0: what has happened. */
  readonly oid: string;
  /** The sender's sysUpTime.0, in hundredths of a second. */
  readonly upTime: number;
  /** Those after sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly Reading[];
  /** For v1 and v2c. */
  readonly community?: string;
  /** For v3. */
  readonly user?: string;
  /** For v3, in hex: the sender of a trap, or this receiver for an inform. */
  readonly engineId?: string;
  /** For v3. */
  readonly context?: string;
  /** For v3, in hex. */
  readonly contextEngineId?: string;
  /** For v1: the trap's header. */
  readonly v1?: {
    readonly enterprise: string;
    readonly agentAddress: string;
    readonly generic: number;
    readonly specific: number;
  };
}

/** Notifications in the order of their arrival. Leaving a loop over it closes it. */
export interface Receiver extends AsyncIterable<Notification> {
  /** In hex. SNMPv3 informs are addressed to it. */
  readonly engineId: string;
  /** How many notifications found the queue full. */
  readonly dropped: number;
  /** Frees its sockets. The iterator ends after what is already queued. */
  close(): Promise<void>;
}

const KEYS = ['address', 'communities', 'users', 'engineId', 'queue', 'onWarning', 'signal'] as const;

/**
 * Receives traps and informs from the given communities and users. Resolves once it listens. An inform is
 * acknowledged when it enters the queue.
 *
 * @example
 * const receiver = await listen({ address: 'udp:0.0.0.0:162', communities: ['traps'] });
 * for await (const { from, oid, varbinds } of receiver) console.log(from.address, oid, varbinds);
 */
export async function listen(options: ListenOptions): Promise<Receiver> {
  const given = fields('options', options, KEYS);
  const endpoints = [given.address].flat().map((address) => readAddress(address, NOTIFICATION_PORT, 'listen on'));
  if (endpoints.length === 0) throw badArgument('address', 'give at least one');
  const senders = readSenders(given);
  const { onWarning = () => {} } = options;
  if (typeof onWarning !== 'function') throw badArgument('onWarning', 'expected a function');
  const inbox = new Inbox<Notification>(wholeNumber('queue', given.queue ?? 1024, 1));
  const engine = receivingEngine(optionalEngineId('engineId', given.engineId));
  const signal = optionalSignal(given.signal);
  signal?.throwIfAborted();

  let dropped = 0;
  const offer = (notification: Notification) => {
    const isTaken = inbox.offer(notification);
    if (!isTaken) dropped++;
    return isTaken;
  };
  const log = warningLog(onWarning);
  const dispatcher = receivingDispatcher({ ...senders, engine, log, offer });
  const sockets = await openSockets(endpoints, (message, sender) => dispatcher.receive(message, sender), log);

  let closing: Promise<void> | undefined;
  const close = () => {
    signal?.removeEventListener('abort', close);
    inbox.end();
    closing ??= sockets.close();
    return closing;
  };
  signal?.addEventListener('abort', close);
  if (signal?.aborted) await close();
  signal?.throwIfAborted();

  return {
    engineId: hex(engine.id),
    get dropped() {
      return dropped;
    },
    close,
    async *[Symbol.asyncIterator]() {
      try {
        for (;;) {
          const notification = await inbox.take();
          signal?.throwIfAborted();
          if (!notification) return;
          yield notification;
        }
      } finally {
        await close();
      }
    },
  };
}

function readSenders(given: { readonly communities?: unknown; readonly users?: unknown }) {
  const communities = list('communities', given.communities ?? []).map((name, i) =>
    text(`communities[${i}]`, name, 0, 255),
  );
  const users = new Map<string, Credentials>();
  for (const [i, user] of list('users', given.users ?? []).entries()) {
    const { name, credentials } = readUser(`users[${i}]`, user);
    if (users.has(name)) throw badArgument(`users[${i}]`, 'an earlier user has the same name');
    users.set(name, credentials);
  }
  if (communities.length + users.size === 0)
    throw badArgument('options', 'give "communities" or "users" to receive from');
  return { communities, users };
}
