import { deepEqual, equal, ok } from 'node:assert/strict';
import { onTestFinished, vi } from 'vitest';
import { memoryChannels } from '../../../sdk/agentx/memory-channel.js';
import { PduType, response, success } from '../../../sdk/agentx/pdu.js';
import { SubagentSession } from '../../../sdk/session/session.js';
import { readPdu, recordingLog } from '../../sdk/support/objects.js';
import { noteTraffic, settle, until } from '../../support/fake-clock.js';
import { BASE, fromWire, integer, oid, toWire } from '../../support/varbinds.js';
import { decodes, encoded, mutateAgentx, oneMutation, RawPeer, someAgentxPdu } from '../mutation/agentx.js';
import { inChunks } from '../mutation/bytes.js';

const KNOWN = integer(`${BASE}.0.0`, 7);
const TYPES = ['Get', 'GetNext', 'GetNext', 'GetBulk', 'GetBulk', 'TestSet', 'CommitSet', ...Object.keys(PduType)];
const SETTINGS = [
  [`${BASE}.1.0`, 'OctetString', 'text'],
  [`${BASE}.2.1.3.1.2.97.98`, 'IpAddress', '\x0a\0\0\x01'],
  integer(`${BASE}.2.1.2.1.2.97.98`, 3),
  ...[1, 4, 5, 6].map((status) => integer(`${BASE}.2.1.4.1.2.97.98`, status)),
];

function setup(agent) {
  let text = '';
  const rows = new Set();
  const find = ({ id, name }) => [...rows].find((row) => row.id === id && row.name === name);
  agent.scalar(`${BASE}.0`, { type: 'Integer32', get: () => 7 });
  agent.scalar(`${BASE}.1`, {
    type: 'DisplayString',
    get: async () => text,
    set: (value) => {
      text = value;
    },
  });
  agent.table(`${BASE}.2`, {
    index: [
      { name: 'id', type: 'Integer32', range: [0, 255] },
      { name: 'name', type: 'DisplayString' },
    ],
    columns: {
      size: { id: 2, type: 'Integer32', range: [1, 4], writable: true, default: 1 },
      address: { id: 3, type: 'IpAddress', writable: true, default: '0.0.0.0' },
      status: { id: 4, type: 'RowStatus' },
    },
    rows: () => rows,
    create: (row) => rows.add(row),
    set: (row, changes) => Object.assign(row, changes),
    destroy: (row) => rows.delete(find(row)),
  });
  const shared = { index: [{ name: 'slot', type: 'Integer32' }], columns: { pid: { id: 2, type: 'Integer32' } } };
  agent.sharedTable(`${BASE}.3`, shared).addRow({ pid: 1 });
}

/** What a master sends to the SDK: its requests, and its answers while the session opens and registers. */
export default {
  name: 'agentx-subagent',
  round: 200,
  async start() {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance', 'Date'] });
    onTestFinished(() => vi.useRealTimers());
    const log = recordingLog();
    const responses = [];
    let peer;
    let alter;
    let packetId = 0;
    const envelope = (fields) => ({ sessionId: 9, transactionId: 1, packetId: ++packetId, bigEndian: true, ...fields });

    async function dial() {
      const [subagents, own] = memoryChannels();
      peer = new RawPeer(own, (received, pdu) => {
        noteTraffic();
        if (pdu.type === PduType.Response) return void responses.push(pdu);
        const indexes = pdu.type === PduType.IndexAllocate ? [{ ...pdu.varbinds[0], value: 1 }] : [];
        const answer = encoded({ ...received, sessionId: 9 }, response(success(indexes)));
        own.write(alter?.(answer) ?? answer);
      });
      return subagents;
    }
    const session = new SubagentSession({ name: 'fuzz', setup }, { options: {}, log, dial, reconnect: true });
    await session.start();

    async function waitFor(condition, fault) {
      const deadline = performance.now() + 60_000;
      await until(() => condition() || ok(performance.now() < deadline, fault));
    }
    const isOpen = () => !peer.isClosed && session.state === 'open';
    async function reconnect() {
      const old = peer;
      old.channel.close();
      await waitFor(() => peer !== old, 'the session does not dial again');
    }

    async function send(random, bytes) {
      responses.length = 0;
      for (const chunk of inChunks(random, bytes)) peer.channel.write(chunk);
      await settle();
      const isDue = bytes[1] !== PduType.Response && bytes[1] !== PduType.CleanupSet;
      ok(responses.length <= 1 && (!isDue || responses.length === 1), 'each request gets one answer');
      return decodes(bytes);
    }

    async function request(random) {
      const intact = encoded(envelope({ bigEndian: random.chance(0.5) }), someAgentxPdu(random, random.pick(TYPES)));
      return send(random, random.chance(0.1) ? intact : mutateAgentx(random, intact));
    }

    async function set(random) {
      const varbinds = random.list(1, 3, () => toWire(random.pick(SETTINGS)));
      const isAccepted = await send(
        random,
        mutateAgentx(random, encoded(envelope(), { type: PduType.TestSet, varbinds })),
      );
      for (const phase of ['CommitSet', random.pick(['CleanupSet', 'CleanupSet', 'UndoSet'])]) {
        if (isOpen()) await send(random, encoded(envelope(), { type: PduType[phase] }));
      }
      return isAccepted;
    }

    async function answer(random) {
      const mutation = oneMutation(random, random.below(6));
      alter = mutation.alter;
      await reconnect();
      await settle();
      alter = undefined;
      // It may have been told anything, another session ID for instance, and only a new session sets that right.
      await reconnect();
      return mutation.isAccepted;
    }

    return {
      async attempt(random) {
        const isAccepted = await random.pick([request, request, request, set, set, answer])(random);
        await waitFor(isOpen, 'the session does not open again');
        await send(random, encoded(envelope(), readPdu('GetBulk', [oid(BASE)], { maxRepetitions: 20 })));
        deepEqual(responses[0].varbinds.map(fromWire)[0], KNOWN, 'the next good request is not answered');
        // The callbacks are sound, so an error can only be the SDK's own.
        deepEqual(
          log.lines.splice(0).filter((line) => line.startsWith('error')),
          [],
        );
        return isAccepted;
      },
      async finish() {
        await session.close();
        await settle();
        equal(vi.getTimerCount(), 0, 'a timer is left');
      },
    };
  },
};
