import { formatOid, isWithin } from '../../sdk/smi/oid.js';
import { isPortable } from '../security/usm/keys.js';
import { RESERVED_SUBTREES } from '../sessions/registration-policy.js';
import { isAddress } from '../transport/host.js';
import { checkCredentials, credentialFields, engineId } from './credentials.js';
import { type Fault, quote, Refusal, refusal } from './faults.js';
import { checkName, MAX_NAME_BYTES, type Names } from './grants.js';
import { parseEndpoint } from './listen.js';
import type { Config } from './model.js';
import { oid } from './oids.js';
import { list, optional, originOf, type Place, type Reader } from './reader.js';
import { boolean, integer, keyword, parsed, text, textOf } from './scalars.js';
import { secret } from './secret.js';
import { refusalAt, section } from './section.js';
import type { NotifyConfig, ProxyConfig, TargetConfig, TargetSecret } from './target-model.js';
import { ALL, EVERYTHING, readFamilies } from './views.js';
import type { Value } from './yaml-tree.js';

type Principals = Pick<Config, 'users' | 'communities'>;
/** An entry that still has to be given the users that it may name. */
export type Unresolved<T> = (principals: Principals) => T;

const AGENT_PORT = 161;
const RECEIVER_PORT = 162;

const ownUser = section({ name: textOf, ...credentialFields }, { required: { name: 'ops' }, holdsSecrets: true });

const user: Reader<string | Extract<TargetSecret, { user: unknown }>['user']> = async (value, place) => {
  if (value.kind !== 'mapping') return textOf(value, place);
  const written = await ownUser(value, place);
  checkName(written.name, 'user', value.line);
  checkCredentials(written, value);
  return written;
};

const TARGET_FIELDS = {
  // Read once the entry says which port is the default.
  to: (value: Value) => value,
  version: optional(keyword(['v1', 'v2c', 'v3', '1', '2c', '3'])),
  community: secret(255),
  user,
  source: optional(parsed(parseSource)),
  timeout: optional(parsed(parseSeconds)),
  retries: optional(integer(0, 255)),
};
const RULES = { required: { to: 'udp:192.0.2.1:162' }, holdsSecrets: true };
const targetFields = section(TARGET_FIELDS, RULES);
type Written = Awaited<ReturnType<typeof targetFields>>;

export function notifyTargets(names: Names): Reader<Unresolved<NotifyConfig>[]> {
  const fields = section(
    { ...TARGET_FIELDS, inform: optional(boolean), view: optional(names.view), filter: optional(readFamilies) },
    RULES,
  );
  return list(async (value, place) => {
    const { inform = false, view, filter, ...written } = await fields(value, place);
    const target = await readTarget(written, value, place, {
      port: RECEIVER_PORT,
      timeout: 2,
      retries: 5,
      asks: inform,
    });
    if (inform && /1$/.test(written.version ?? ''))
      throw refusalAt(value, 'inform', 'SNMPv1 has no informs; remove "inform", or write "version: v2c"');
    const everythingElse = filter?.some(({ included }) => included)
      ? []
      : EVERYTHING.filter((root) => !filter?.some(({ subtree }) => `${subtree}` === `${root.subtree}`));
    return (principals) => {
      // Whoever has given that user or community a notify view, or a group, means it to apply.
      const named =
        typeof written.user === 'string'
          ? principals.users.find(({ name }) => name === written.user)
          : principals.communities.find(({ name }) => name === written.community);
      const grant =
        view === undefined && named?.group ? { group: named.group } : { notify: view ?? named?.notify ?? ALL };
      return { ...target(principals), inform, grant, filter: filter && [...filter, ...everythingElse] };
    };
  });
}

const proxyFields = section(
  {
    ...TARGET_FIELDS,
    context: optional(text(MAX_NAME_BYTES)),
    engineId: optional(engineId),
    subtree: optional(oid),
    remoteContext: optional(text(MAX_NAME_BYTES)),
    remoteSubtree: optional(oid),
    notifications: optional(boolean),
  },
  RULES,
);

export const proxyTargets: Reader<Unresolved<ProxyConfig>[]> = (entries, listPlace) => {
  const earlier: (Selection & { readonly line: number })[] = [];
  return list(async (value, place) => {
    const {
      context,
      engineId,
      subtree,
      remoteContext,
      remoteSubtree,
      notifications = false,
      ...written
    } = await proxyFields(value, place);
    const selection = { context, engineId, subtree, remoteContext, remoteSubtree, notifications };
    checkSelection(selection, value);
    const rival = earlier.find((other) => overlap(other, selection));
    if (rival)
      throw refusal(value.line, `the entry on line ${rival.line} already takes these requests; remove one of the two`);
    earlier.push({ ...selection, line: value.line });
    const defaults = notifications
      ? { port: RECEIVER_PORT, timeout: 2, retries: 2 }
      : { port: AGENT_PORT, timeout: 1, retries: 2 };
    const target = await readTarget(written, value, place, { ...defaults, asks: true });
    return (principals: Principals) => ({ ...target(principals), ...selection });
  })(entries, listPlace);
};

type Selection = Omit<ProxyConfig, keyof TargetConfig>;

/** A context that is proxied whole would hide the subtrees that are mounted in it. */
function overlap(a: Selection, b: Selection): boolean {
  if (a.notifications || b.notifications || a.engineId?.join() !== b.engineId?.join()) return false;
  if (a.subtree && b.subtree) return (a.context ?? '') === (b.context ?? '') && `${a.subtree}` === `${b.subtree}`;
  return a.context === b.context;
}

function checkSelection(selection: Selection, value: Value): void {
  const { context, engineId, subtree, remoteSubtree, notifications } = selection;
  const misfit =
    notifications &&
    (['subtree', 'remoteSubtree', 'remoteContext'] as const).find((key) => selection[key] !== undefined);
  if (misfit) throw refusalAt(value, misfit, `"${misfit}" does not apply to notifications; remove it`);
  if (remoteSubtree && !subtree)
    throw refusalAt(value, 'remoteSubtree', '"remoteSubtree" needs a place to appear in; add "subtree"');
  if (subtree && engineId)
    throw refusalAt(value, 'engineId', 'a mounted subtree is part of the local engine; remove "engineId" or "subtree"');
  if (!notifications && !context && !engineId && !subtree)
    throw refusal(value.line, 'this proxy selects nothing; add "context", "engineId" or "subtree"');
  const short = (['subtree', 'remoteSubtree'] as const).find((key) => selection[key]?.length === 1);
  if (short)
    throw refusalAt(value, short, 'a mounted subtree needs two numbers or more; write 1.3, or proxy a whole "context"');
  const reserved = subtree && !context && RESERVED_SUBTREES.find((root) => isWithin(subtree, root));
  if (reserved)
    throw refusalAt(
      value,
      'subtree',
      `${formatOid(reserved)} is the master's own; mount it elsewhere with "remoteSubtree", or in a "context"`,
    );
}

interface Defaults extends Pick<TargetConfig, 'timeout' | 'retries'> {
  readonly port: number;
  /** Whether the other engine is the authoritative one. */
  readonly asks: boolean;
}

async function readTarget(
  written: Written,
  value: Value,
  place: Place,
  defaults: Defaults,
): Promise<Unresolved<TargetConfig>> {
  const { community, user, source, timeout = defaults.timeout, retries = defaults.retries } = written;
  const endpoint = await parsed((address) => parseEndpoint(address, defaults.port, 'send to'))(written.to, {
    ...place,
    subject: '"to"',
  });
  if (endpoint.host === '0.0.0.0' || endpoint.host === '::')
    throw refusalAt(value, 'to', `"to" needs the host to send to; write it as in udp:192.0.2.1:${endpoint.port}`);
  const version = `v${written.version?.replace('v', '') ?? (user ? '3' : '2c')}` as TargetConfig['version'];
  const [needed, other] = version === 'v3' ? (['user', 'community'] as const) : (['community', 'user'] as const);
  if (written[other] !== undefined)
    throw refusalAt(value, other, `${version} has no "${other}"; write "${needed}", or another "version"`);
  if (written[needed] === undefined) throw refusal(value.line, `"${needed}" is missing; ${version} needs one`);
  if (source && source.includes(':') !== endpoint.transport.endsWith('6')) {
    throw refusalAt(
      value,
      'source',
      '"source" and "to" are not both IPv4 or both IPv6; change one, or write udp6: before a host name',
    );
  }

  return ({ users }) => {
    const found = typeof user === 'string' ? users.find(({ name }) => name === user) : user;
    if (typeof user === 'string' && !found)
      throw refusalAt(
        value,
        'user',
        '"user" does not name one of "users"; define it there, or write { name, auth, priv } here',
      );
    if (typeof user === 'string' && found && defaults.asks && !isPortable(found)) {
      throw refusalAt(
        value,
        'user',
        `the keys of user ${quote(user)} are good for this engine only; give it passwords, or write { name, auth, priv } here`,
      );
    }
    const secret = found ? { user: found } : { community: community as string };
    return { to: { ...endpoint, source }, version, secret, timeout, retries, origin: originOf(value, place) };
  };
}

/** Gives each entry the principals, and reports the faults of all of them. */
export function resolveAll<T>(entries: readonly Unresolved<T>[] | undefined, principals: Principals): T[] {
  const faults: Fault[] = [];
  const resolved = (entries ?? []).flatMap((entry) => {
    try {
      return [entry(principals)];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(...error.faults);
      return [];
    }
  });
  if (faults.length > 0) throw new Refusal(faults);
  return resolved;
}

function parseSource(address: string): string {
  const bare = address.replace(/^\[(.*)\]$/, '$1');
  if (isAddress(bare)) return bare;
  throw new RangeError(`"source" cannot be ${quote(address)}; write one of this host's IP addresses`);
}

function parseSeconds(written: string): number {
  const seconds = /^\d*\.?\d+$/.test(written) ? Number(written) : Number.NaN;
  if (seconds >= 0.01 && seconds <= 3600) return seconds;
  throw new RangeError(`"timeout" cannot be ${quote(written)}; write seconds, from 0.01 to 3600`);
}
