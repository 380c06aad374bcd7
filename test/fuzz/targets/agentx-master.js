import { deepEqual, equal, ok } from 'node:assert/strict';
import { ThrottledLog } from '../../../master/log/throttled-log.js';
import { Connection } from '../../../master/sessions/connection.js';
import { memoryChannels } from '../../../sdk/agentx/memory-channel.js';
import { isRequest, PduType, response, SUCCESS } from '../../../sdk/agentx/pdu.js';
import { leftovers } from '../../simulation/leftovers.js';
import { elapse, noteTraffic, settle } from '../../support/fake-clock.js';
import { createRig, recordingLog } from '../../support/rig.js';
import { registration } from '../../support/scripted-subagent.js';
import { LIBRARIES, usualAnswer } from '../../support/subagent-libraries.js';
import { BASE, column, integer, toWire } from '../../support/varbinds.js';
import { decodes, encoded, mutateAgentx, oneMutation, RawPeer, someAgentxPdu } from '../mutation/agentx.js';
import { inChunks, mutateBytes } from '../mutation/bytes.js';

const DATA = column(`${BASE}.1`, 3);
/** No other region can be more specific, or go before it. */
const KNOWN = integer(`${BASE}.77.7.7.7.7.7`);
const ADMINISTRATIVE = ['Register', 'Register', 'IndexAllocate', 'IndexAllocate', 'Notify', ...Object.keys(PduType)];

/** A session that serves DATA. Its next answer goes through `alter`, if that is set. */
async function openSession({ agentx }, log, library, bigEndian) {
  const [masters, own] = memoryChannels();
  const session = { responses: [], envelope: { sessionId: 0, transactionId: 0, packetId: 1, bigEndian } };
  session.peer = new RawPeer(own, (envelope, pdu) => {
    noteTraffic();
    if (pdu.type === PduType.Response) session.responses.push(envelope);
    if (!isRequest(pdu) || pdu.type === PduType.CleanupSet) return;
    const answer = encoded(envelope, response(usualAnswer(library, DATA.map(toWire), pdu)));
    own.write(session.alter?.(answer) ?? answer);
  });
  session.atMaster = new Connection(agentx, masters, { policy: {}, faults: new ThrottledLog(log) });
  session.peer.send(session.envelope, { type: PduType.Open, timeout: 1, id: [], description: library.description });
  await settle();
  session.envelope.sessionId = session.responses[0].sessionId;
  session.peer.send(session.envelope, { type: PduType.Register, ...registration(BASE) });
  await settle();
  return session;
}

/** What a subagent sends to the master: its own PDUs, and its answers to managers' requests. */
export default {
  name: 'agentx-master',
  round: 100,
  async start() {
    const { engine, manager, serve } = await createRig({
      notify: [{ to: 'udp:127.0.0.1:1162', version: 'v1', community: 'c' }],
    });
    const { log } = recordingLog();
    const bystander = await serve(KNOWN[0], { data: [KNOWN], region: { priority: 0 } });
    const seen = new Set(engine.agentx.sessions);
    let session;

    async function administer(random) {
      const pdu = someAgentxPdu(random, random.pick(ADMINISTRATIVE));
      const intact = encoded(session.envelope, pdu);
      const bytes = random.chance(0.2) ? intact : mutateAgentx(random, intact);
      session.responses.length = 0;
      for (const chunk of inChunks(random, bytes)) session.peer.channel.write(chunk);
      await settle();
      equal(session.responses.length, bytes[1] === PduType.Response ? 0 : 1, 'each PDU but a Response gets one answer');
      // Shows the manager what the PDU has added.
      const shown = await manager.getBulk(
        0,
        30,
        random.pick(['1.3.6.1.2.1.1.9', '1.3.6.1.2.1.74.1.3', '1.3.6.1.2.1.74.1.4']),
      );
      ok(['noError', 'genErr'].includes(shown.status), `a walk of the master's tables ends with ${shown.status}`);
      return decodes(bytes);
    }

    async function answer(random) {
      const mutation = oneMutation(random, random.below(2));
      session.alter = mutation.alter;
      const names = DATA.map(([name]) => name);
      const { replies, reply } = random.either(
        () => manager.send('Get', names),
        () => manager.send('GetNext', [BASE, ...names]),
        () => manager.send('GetBulk', [BASE, names[0]], { index: 3 }),
        () => manager.send('Set', DATA),
      );
      await reply();
      session.alter = undefined;
      equal(replies.length, 1, 'the manager is answered twice');
      return mutation.isAccepted;
    }

    async function hangUp(random) {
      for (const each of engine.agentx.sessions) seen.add(each);
      // Its last words need not even be framed.
      session.peer.channel.write(mutateBytes(random, encoded(session.envelope, response(SUCCESS))));
      await settle();
      session.peer.channel.close();
      session = undefined;
      await settle();
    }

    return {
      async attempt(random) {
        session ??= await openSession(engine, log, random.pick(Object.values(LIBRARIES)), random.chance(0.5));
        const isAccepted = await random.pick([administer, administer, answer])(random);
        if (!session.atMaster.sessions.has(session.envelope.sessionId) || random.chance(0.05)) await hangUp(random);
        deepEqual((await manager.get(KNOWN[0])).varbinds, [KNOWN], 'another subagent is no longer served');
        return isAccepted;
      },
      async finish() {
        // Notifications are paced by a timer.
        await elapse(1000);
        for (const each of engine.agentx.sessions) seen.add(each);
        session?.peer.channel.close();
        bystander.connection.close();
        await settle();
        await engine.close();
        deepEqual(leftovers(engine, [...seen], []), []);
      },
    };
  },
};
