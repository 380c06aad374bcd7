import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';

export interface Account {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

/** By name or by number. Throws if there is no such user; a number needs no entry. */
export async function findUser(user: string): Promise<Account> {
  const [name, , uid, gid, , home = '/'] = (await entry('passwd', user)) ?? [];
  if (name) return { name, uid: Number(uid), gid: Number(gid), home };
  if (/^\d+$/.test(user)) return { name: user, uid: Number(user), gid: Number(user), home };
  throw new Error(`there is no user ${JSON.stringify(user)}; create it or name another`);
}

export async function findGroup(group: string): Promise<number> {
  const gid = /^\d+$/.test(group) ? group : (await entry('group', group))?.[2];
  if (gid === undefined) throw new Error(`there is no group ${JSON.stringify(group)}; create it or name another`);
  return Number(gid);
}

/** Node cannot look up other users. getent also knows those from a directory service, but not every system has it. */
async function entry(database: 'passwd' | 'group', key: string): Promise<string[] | undefined> {
  const lines = await promisify(execFile)('getent', [database, '--', key], { timeout: 10_000 }).then(
    ({ stdout }) => stdout,
    () => readFile(`/etc/${database}`, 'utf8').catch(() => ''),
  );
  return lines
    .split('\n')
    .map((line) => line.split(':'))
    .find(([name, , id]) => name === key || id === key);
}

/** Makes the user's groups, and `gid`, those of this process. Only root can. */
export function joinGroupsOf(user: string, gid: number): void {
  // Missing from Node's type declarations.
  (process as unknown as { initgroups(user: string, group: number): void }).initgroups(user, gid);
}
