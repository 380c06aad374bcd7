import * as sdk from '../../../sdk/index.js';
import type { Subagent } from '../../../sdk/session/subagent.js';
import { joinGroupsOf } from '../../accounts.js';
import { SDK_KEY, type StartOrder } from './messages.js';

/** Runs a plugin's bundle in this thread, as its user, and returns its subagent. */
export async function loadSubagent({ code, user }: Pick<StartOrder, 'code' | 'user'>): Promise<Subagent<unknown>> {
  if (user) becomeUser(user);
  Reflect.set(globalThis, Symbol.for(SDK_KEY), sdk);
  const { default: subagent } = await import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
  // Compiled CommonJS keeps its default export one level down.
  const definition = subagent?.__esModule ? subagent.default : subagent;
  if (typeof definition?.setup !== 'function') {
    throw new Error('the default export is not a subagent; write "export default defineSubagent({ name, setup })"');
  }
  return definition;
}

function becomeUser({ name, uid, gid }: NonNullable<StartOrder['user']>): void {
  if (process.getuid?.() === uid) return;
  joinGroupsOf(name, gid);
  process.setgid?.(gid);
  process.setuid?.(uid);
}
