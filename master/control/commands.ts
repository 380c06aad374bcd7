import { describeError } from '../../sdk/objects/log.js';
import type { Master } from '../master.js';
import { takeSnapshot } from '../metrics/snapshot.js';
import { explain } from './explain.js';
import { readQuestion } from './explanation.js';
import { type Commands, decode, type Reply } from './protocol.js';
import { statusOf } from './status.js';

type Handlers = {
  [Name in keyof Commands]: (master: Master, given: unknown) => Promise<Commands[Name]['gives']>;
};

const HANDLERS: Handlers = {
  status: async (master) => statusOf(master),
  snapshot: async ({ engine }) => takeSnapshot(engine),
  mibs: async ({ config }) => config.mibs ?? [],
  explain: async (master, given) => explain(master, readQuestion(given)),
  reload: async (master) => ({ warnings: await master.reload() }),
};

/** Never rejects. */
export async function answer(request: Buffer, master: Master): Promise<Reply> {
  const { command, ...given } = decode(request) ?? {};
  if (typeof command !== 'string' || !Object.hasOwn(HANDLERS, command))
    return { error: 'the master does not know this request; use the agentxd of its own version' };
  try {
    return { result: await HANDLERS[command as keyof Commands](master, given) };
  } catch (error) {
    return { error: describeError(error) };
  }
}
