import { deepEqual, equal, ok } from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parseConfig } from '../../../master/config/load.js';
import { createEngine } from '../../../master/engine.js';
import { OperatorError } from '../../../master/operator-error.js';
import { State } from '../../../master/state/state.js';
import { DamagedState, decodeState, encodeState, NewerState } from '../../../master/state/state-format.js';
import { settle, until, useFakeClock } from '../../support/fake-clock.js';
import { MemoryManager } from '../../support/memory-manager.js';
import { MemoryStorage } from '../../support/memory-storage.js';
import { v3Message } from '../../support/naive-usm.js';
import { recordingLog } from '../../support/rig.js';
import { mutateBytes, spliced } from '../mutation/bytes.js';
import { mutateData } from '../mutation/data.js';

const FILES = ['format-1.bin', 'format-1-targets.bin'].map((name) =>
  readFileSync(new URL(`../../master/state/${name}`, import.meta.url)),
);
const WORDS = ['active', 'notReady', 'notInService', 'volatile', 'unfinished', 'destination', 'secret', 'credentials'];
const [FORMAT_AT, CHECKSUM_AT, BODY_AT] = [8, 12, 44];

function withChecksum(file) {
  const sum = createHash('sha256').update(file.subarray(FORMAT_AT, CHECKSUM_AT)).update(file.subarray(BODY_AT));
  return spliced(file, CHECKSUM_AT, BODY_AT - CHECKSUM_AT, sum.digest());
}

/** Undefined if the file is refused in one of the documented ways. */
async function boot(config, file) {
  try {
    const storage = new MemoryStorage(file);
    return { storage, engine: await createEngine(config, new State(storage), recordingLog().log) };
  } catch (error) {
    if (![DamagedState, NewerState, OperatorError].some((kind) => error instanceof kind)) throw error;
    ok(
      /^(state\.bin is damaged: )?its? [\w ",;]+$/.test(error.message),
      `the message may quote the file: ${error.message}`,
    );
    return undefined;
  }
}

/** Has every table used: for each kind of login, for a notification, and for a walk. */
async function exercise(engine) {
  const from = (options) => new MemoryManager(engine.dispatcher, options);
  engine.start();
  from({ community: 'stored', address: '10.1.2.3' }).send('GetNext', ['1.3']);
  const keys = { auth: { protocol: 'sha256', key: Buffer.alloc(32) } };
  for (const parts of [{ keys }, { keys: {} }]) {
    const login = { engineId: engine.id, boots: 2, time: 0, name: 'ann', ...parts };
    const message = v3Message(login, { type: 0xa0, requestId: 1, varbinds: [] });
    engine.dispatcher.receive(message, { transport: 'udp', address: '10.1.2.3', port: 1, reply() {} });
  }
  const { status } = await from().getBulk(0, 500, '1.3');
  equal(status, 'noError', 'a walk fails');
  await settle();
}

async function shutDown(engine) {
  await engine.stop();
  let isClosed = false;
  const closed = engine.close().finally(() => {
    isClosed = true;
  });
  await until(() => isClosed);
  await closed;
}

/** A state file is refused as damaged, or gives an engine that works and can start again from what it has saved. */
export default {
  name: 'state',
  round: 20,
  async start() {
    const config = await parseConfig('{ listen: 1161, communities: [{ name: private, read: all }] }', 'agentxd.yaml');
    useFakeClock();
    return {
      async attempt(random) {
        const intact = random.pick(FILES);
        const changed = random.repeatedly(intact, (bytes) => mutateBytes(random, bytes));
        const file = random.either(
          () => withChecksum(changed),
          () => encodeState(mutateData(random, decodeState(intact), WORDS)),
          () => encodeState(mutateData(random, decodeState(intact), WORDS)),
        );
        if (!changed.equals(intact)) equal(await boot(config, changed), undefined, 'the checksum missed a change');
        const first = await boot(config, file);
        if (!first) return false;
        await exercise(first.engine);
        await shutDown(first.engine);
        const second = await boot(config, first.storage.file);
        deepEqual(second?.engine.id, first.engine.id, 'it cannot start from what it has saved');
        await shutDown(second.engine);
        return true;
      },
    };
  },
};
