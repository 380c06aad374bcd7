import { deepEqual, ok } from 'node:assert/strict';
import { answer } from '../../../master/control/commands.js';
import { decode, encode, MAX_REQUEST_BYTES } from '../../../master/control/protocol.js';
import { userWith } from '../../support/v3-rig.js';
import { BASE } from '../../support/varbinds.js';
import { mutateBytes } from '../mutation/bytes.js';
import { mutateData } from '../mutation/data.js';
import { someOid } from '../mutation/varbinds.js';
import { createServedRig, READER, SECRET, WRITER } from '../served-rig.js';

const COMMANDS = ['status', 'snapshot', 'mibs', 'reload', 'explain'];
const WORDS = [...COMMANDS, 'oid', 'context', 'from', 'user', 'level', '__proto__', 'constructor', '::1', 'fe80::1%lo'];
/** Every exception becomes an error reply, so only the wording tells a refusal from a fault of the master. */
const REFUSAL =
  /^(the master does not know this request|(explain|oid|context|community|(--)?from|model|user|level)\b.*: )/;

function someRequest(random) {
  const explain = { command: 'explain', oid: someOid(random).join('.') };
  return random.pick([
    { command: random.pick(COMMANDS) },
    { ...explain, context: '' },
    { ...explain, community: random.pick([READER, WRITER]), from: '127.0.0.1', model: random.between(1, 2) },
    { ...explain, user: 'ops', level: random.between(1, 3) },
  ]);
}

/** The requests of `agentxd status`, `explain`, `top` and `reload`. */
export default {
  name: 'control',
  round: 300,
  async start() {
    const { engine } = await createServedRig([userWith('ops', 'sha256', 'aes128', 'hush')]);
    const master = { engine, config: {}, listeners: { list: () => [] }, reload: async () => [] };
    const ask = async (bytes) => decode(encode(await answer(bytes.subarray(0, MAX_REQUEST_BYTES), master)));
    return {
      async attempt(random) {
        const intact = someRequest(random);
        const request = random.either(
          () => encode(random.repeatedly(intact, (each) => mutateData(random, each, WORDS))),
          () => random.repeatedly(encode(intact), (each) => mutateBytes(random, each)),
          () => encode(intact),
        );
        const reply = await ask(request);
        ok(reply && 'result' in reply !== 'error' in reply, 'the reply is not one result or one error');
        ok('result' in reply || REFUSAL.test(reply.error), `the master has failed: ${reply.error}`);
        // A change can move a community to where a name belongs, and names are repeated.
        const { community, ...others } = decode(request) ?? {};
        const shown = (message) => SECRET.test(encode(message).toString('latin1'));
        ok(!shown(reply) || shown(others), 'the reply has a secret');

        const next = await ask(encode({ command: 'explain', oid: `${BASE}.1.2` }));
        deepEqual([next.result?.read.varbind.value, next.result?.history.pending], [2, 0]);
        return 'result' in reply;
      },
    };
  },
};
