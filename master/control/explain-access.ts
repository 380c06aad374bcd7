import { parseIpAddress } from '../../sdk/smi/ip-address.js';
import type { Oid } from '../../sdk/smi/oid.js';
import { levelName, type Principal, SecurityModel } from '../access/principal.js';
import { formatFamily } from '../config/view-family.js';
import type { Reach } from '../dispatch/command-responder.js';
import type { Engine } from '../engine.js';
import { badArgument } from '../manager/arguments.js';
import { CommunityTable } from '../security/community-table.js';
import { highestLevel } from '../security/usm/keys.js';
import { keysOf } from '../security/usm/usm.js';
import type { AccessDecision, CheckedQuestion, Verdict } from './explanation.js';

const MODEL_NAMES = ['any version', 'v1', 'v2c', 'v3'];
const quoted = JSON.stringify;

/** Whom a message with these credentials would be taken to come from. It never repeats a community. */
interface Login {
  /** Absent if the message would be refused, which `story` then explains. */
  readonly principal?: Principal;
  readonly context: string;
  readonly contextEngineId?: Uint8Array | undefined;
  readonly story: string;
}

/** Takes a question along the way of a manager's request, and notes each decision. */
export function explainAccess(engine: Engine, question: CheckedQuestion) {
  const login = question.user === undefined ? asCommunity(engine, question) : asUser(engine, question);
  const { principal, context, contextEngineId, story } = login;
  const steps = [story];
  const refuse = (reason: string) => {
    const verdict = { allowed: false, reason };
    return { context, reach: undefined, access: { steps, read: verdict, write: verdict } };
  };
  if (!principal) return refuse('the message is refused before access control');

  const reachFor = (isSet: boolean) => engine.commands.reach({ principal, context, contextEngineId }, isSet);
  const reach = reachFor(false);
  if (!reach) return refuse(contextEngineId ? 'no proxy entry takes its engine ID' : 'there is no such context');

  const { group, rule } = engine.access.ruleFor(principal, context);
  if (group === undefined) steps.push(`it is in no group for ${MODEL_NAMES[principal.model]}`);
  else if (!rule) steps.push(`group ${quoted(group)} has no rule for this context at ${levelName(principal.level)}`);
  else {
    const where = `context ${quoted(rule.context + (rule.match === 'prefix' ? '*' : ''))}`;
    steps.push(`group ${quoted(group)}, rule for ${where}, ${MODEL_NAMES[rule.model]}, from ${levelName(rule.level)}`);
  }
  const { name } = question;
  const write = judge(reachFor(true), rule?.write, name);
  const isOthersKey = write.allowed && reach.view && !engine.access.mayWrite(principal, reach.view, name);
  const access: AccessDecision = {
    steps,
    read: judge(reach, rule?.read, name),
    write: isOthersKey && !reach.isProxied ? { allowed: false, reason: "it is another user's own key" } : write,
  };
  return { context, reach, access };
}

function judge(reach: Reach | undefined, viewName: string | undefined, name: Oid): Verdict {
  const view = reach?.view;
  if (reach?.isAdmitted) return { allowed: true, reason: 'a row of snmpProxyTable admits it' };
  if (viewName === undefined) return { allowed: false, reason: 'no rule applies' };
  if (viewName === '' || viewName === '(none)') return { allowed: false, reason: 'the rule gives no view' };
  if (!view) return { allowed: false, reason: `there is no view ${quoted(viewName)}` };
  const family = view.familyFor(name);
  if (!family) return { allowed: false, reason: `view ${quoted(viewName)} has no entry that covers it` };
  const verb = family.included ? 'includes' : 'excludes';
  return { allowed: family.included, reason: `view ${quoted(viewName)} ${verb} ${formatFamily(family)}` };
}

function asCommunity({ store, id }: Engine, question: CheckedQuestion): Login {
  const { community = '', from, model = SecurityModel.v2c } = question;
  if (from !== undefined && !parseIpAddress(from)) throw badArgument('--from', 'expected an IPv4 or IPv6 address');
  const table = new CommunityTable(store.communities.active(), store.addresses.active(), id);
  const name = Buffer.from(community).toString('latin1');
  const entry =
    from === undefined
      ? table.firstGrant(name, model)
      : table.authenticate(name, { transport: 'udp', address: from, port: 0 }, model);
  if (!entry) {
    const cause = `it is not accepted with ${MODEL_NAMES[model]} from ${from ?? 'any source'}`;
    const story = table.has(name) ? `the community is known, but ${cause}` : 'there is no such community';
    return { context: question.context ?? '', story };
  }
  const { context, contextEngineId } = entry;
  const principal = model === SecurityModel.v1 ? entry.v1 : entry.v2c;
  const entryName = `community entry ${quoted(principal.name)}`;
  if ((question.context ?? context) !== context)
    return { context: question.context ?? '', story: `${entryName} leads only to context ${quoted(context)}` };
  const caveat = entry.source && from === undefined ? ', which takes only some sources; try one with --from' : '';
  return { principal, context, contextEngineId, story: entryName + caveat };
}

function asUser({ store, id }: Engine, { user, level, context = '' }: CheckedQuestion): Login {
  const row = store.users.active().find((each) => each.name === user && id.equals(each.engineId));
  if (!row) return { context, story: `there is no active user ${quoted(user)}` };
  const highest = highestLevel(keysOf(row));
  const story = `user ${quoted(user)} at ${levelName(level ?? highest)}`;
  if ((level ?? highest) > highest) return { context, story: `${story}, for which it has no keys` };
  return { principal: { model: SecurityModel.usm, name: row.securityName, level: level ?? highest }, context, story };
}
