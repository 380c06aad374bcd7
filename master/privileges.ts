import { access, constants } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { describeError } from '../sdk/objects/log.js';
import { type Account, findGroup, findUser, joinGroupsOf } from './accounts.js';
import type { RunAsConfig, TransportConfig } from './config/transport-model.js';
import { OperatorError } from './operator-error.js';

/** Looks `runAs` up, whoever asks. Throws an OperatorError if there is no such account, or if it is root. */
export async function findRunAs({ user, group, origin }: RunAsConfig): Promise<Account> {
  try {
    const account = await findUser(user);
    if (account.uid === 0) throw new Error('"runAs" names root, which drops nothing; name another user or remove it');
    return group === undefined ? account : { ...account, gid: await findGroup(group) };
  } catch (error) {
    throw new OperatorError(`${origin}: ${describeError(error)}`);
  }
}

/** Who the master will be once it listens, if `runAs` says. Throws an OperatorError if it cannot become that. */
export async function runAsAccount({
  runAs,
}: Pick<TransportConfig, 'runAs'>): Promise<{ uid: number; gid: number } | undefined> {
  if (!runAs) return undefined;
  const { name, uid, gid } = await findRunAs(runAs);
  if (process.geteuid?.() === 0 || hasIdentity(uid, gid)) return { uid, gid };
  throw new OperatorError(
    `${runAs.origin}: only root can change to ${JSON.stringify(name)}; start agentxd as root, or remove "runAs"`,
  );
}

/** Gives up root for good, in every thread. Throws an OperatorError, after which the process must not serve. */
export async function dropPrivileges(runAs: RunAsConfig): Promise<void> {
  const { name, uid, gid, home } = await findRunAs(runAs);
  const refuse = (cause: string) =>
    new OperatorError(`${runAs.origin}: cannot run as ${JSON.stringify(name)}: ${cause}`);
  try {
    // In this order: each step needs the privilege that the next one gives up.
    if (runAs.supplementaryGroups) joinGroupsOf(name, gid);
    else process.setgroups?.([]);
    process.setgid?.(gid);
    process.setuid?.(uid);
  } catch (error) {
    throw refuse(`the system refuses (${describeError(error)}); grant CAP_SETUID and CAP_SETGID, or remove "runAs"`);
  }
  const hasStrayGroups = !runAs.supplementaryGroups && process.getgroups?.().some((each) => each !== gid);
  if (!hasIdentity(uid, gid) || hasStrayGroups || canRegainRoot()) {
    throw refuse('the process could still become root; start it without securebits that keep capabilities');
  }
  Object.assign(process.env, { HOME: home, USER: name, LOGNAME: name });

  // Modules are loaded when first needed, so this would otherwise fail at some later time, and obscurely.
  const folder = fileURLToPath(new URL('.', import.meta.url));
  await access(fileURLToPath(import.meta.url), constants.R_OK).catch(() => {
    throw refuse(`that user cannot read agentxd's own files in ${folder}; install it where every user can`);
  });
}

function hasIdentity(uid: number, gid: number): boolean {
  return (
    [process.getuid, process.geteuid].every((get) => get?.() === uid) &&
    [process.getgid, process.getegid].every((get) => get?.() === gid)
  );
}

function canRegainRoot(): boolean {
  try {
    process.seteuid?.(0);
    return true;
  } catch {
    return false;
  }
}
