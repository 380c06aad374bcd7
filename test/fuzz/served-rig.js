import { deepEqual, equal, ok } from 'node:assert/strict';
import { vi } from 'vitest';
import { settle } from '../support/fake-clock.js';
import { createV3Rig } from '../support/v3-rig.js';
import { BASE, column, integer } from '../support/varbinds.js';

export const [READER, WRITER] = ['hush-reader', 'hush-writer'];
/** Every community and password of the targets has this in it. */
export const SECRET = /hush/;
export const MAX_MESSAGE_SIZE = 1400;
const KNOWN = integer(`${BASE}.1.1`);

/** A master with one subagent, for the targets that send it SNMP messages. No set can change who has access. */
export async function createServedRig(users = []) {
  const rig = await createV3Rig({
    maxMessageSize: MAX_MESSAGE_SIZE,
    views: { harmless: { include: [BASE, '1.3.6.1.2.1.1'] } },
    communities: [
      { name: READER, read: 'all' },
      { name: WRITER, read: 'all', write: 'harmless' },
    ],
    users: users.map((user) => ({ ...user, read: 'all', write: 'harmless' })),
  });
  const subagent = await rig.serve(BASE, { data: [...column(`${BASE}.1`, 3), [`${BASE}.2.0`, 'Counter64', 1n]] });

  /** Resolves to the reply, if any, once it has checked what must hold after any message. */
  async function deliver(message) {
    const replies = [];
    let settled = 0;
    const source = { transport: 'udp', address: '127.0.0.1', port: 50_000 };
    const reply = (bytes) => replies.push(Buffer.from(bytes));
    rig.engine.dispatcher.receive(Buffer.from(message), { ...source, reply, settled: () => settled++ });
    await settle();
    equal(settled, 1, 'the message was not dealt with exactly once');
    ok(replies.length <= 1, 'the message was answered twice');
    equal(rig.engine.dispatcher.backlog.size, 0, 'a request is left pending');
    return replies[0];
  }

  async function checkHealth(manager) {
    deepEqual((await manager.get(KNOWN[0])).varbinds, [KNOWN], 'the next good request is not answered');
    for (const line of rig.warnings.splice(0)) ok(!SECRET.test(line), `the log has a secret: ${line}`);
    // Lets the log's throttle pass the next case's lines.
    vi.advanceTimersByTime(1000);
  }
  return { ...rig, subagent, deliver, checkHealth };
}
