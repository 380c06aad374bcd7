import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { onTestFinished, vi } from 'vitest';
import { communityFormat, MemoryManager } from './memory-manager.js';
import { createV3Rig } from './v3-rig.js';
import { BASE } from './varbinds.js';

export const UP_TIME = '1.3.6.1.2.1.1.3.0';
export const TRAP_OID = '1.3.6.1.6.3.1.1.4.1.0';
export const EVENT = `${BASE}.0.1`;

/** The varbinds of a notification. */
export const notification = (trapOid = EVENT, ...objects) => [
  [UP_TIME, 'TimeTicks', 55],
  [TRAP_OID, 'ObjectIdentifier', trapOid],
  ...objects,
];

/** A UDP socket on loopback, until the test ends. */
export async function bindLoopback(port = 0) {
  const socket = createSocket('udp4').bind(port, '127.0.0.1');
  await once(socket, 'listening');
  onTestFinished(() => socket.close());
  return Object.assign(socket, { port: socket.address().port, to: `udp:127.0.0.1:${socket.address().port}` });
}

/** Waits for its replies without moving a clock. */
class LiveManager extends MemoryManager {
  #arrivals;

  constructor(dispatcher, { version = 'v2c', community = 'private', ...options } = {}) {
    const { wrap, unwrap } = options.format ?? communityFormat(version, community);
    const arrivals = new EventTarget();
    const noticing = (bytes) => {
      arrivals.dispatchEvent(new Event('reply'));
      return unwrap(bytes);
    };
    super(dispatcher, { ...options, format: { wrap, unwrap: noticing } });
    this.#arrivals = arrivals;
  }

  sendBytes(message) {
    const sent = super.sendBytes(message);
    const reply = async () => {
      while (sent.replies.length === 0) await once(this.#arrivals, 'reply');
      return sent.replies[0];
    };
    return { ...sent, reply };
  }
}

/**
 * A v3 rig whose targets are real sockets, and which listens on one. The clock is real unless `fakeClock` is set.
 * `socket` is for a configuration that has to name the rig's own address.
 */
export async function createLiveRig(settings, { fakeClock = false, socket, ...options } = {}) {
  const listener = socket ?? (await bindLoopback());
  const rig = await createV3Rig(settings, options);
  if (!fakeClock) vi.useRealTimers();
  const { dispatcher } = rig.engine;
  let isOpen = true;
  listener.on('message', (message, { address, port }) => {
    const reply = (bytes) => isOpen && listener.send(bytes, port, address);
    dispatcher.receive(message, { transport: 'udp', address, port, reply });
  });
  onTestFinished(() => {
    isOpen = false;
    vi.useRealTimers();
    // Not awaited: it would give unanswered informs a second more.
    rig.engine.close();
  });
  const subagent = await rig.open();
  const managerWith = (settings) => new LiveManager(dispatcher, settings);
  const notify = (...parts) => subagent.request('Notify', { varbinds: notification(...parts) });
  return { ...rig, port: listener.port, to: listener.to, subagent, notify, managerWith, manager: managerWith() };
}
