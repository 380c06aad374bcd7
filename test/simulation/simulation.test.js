import '../fuzz/confinement.js';
import { afterEach, expect, test, vi } from 'vitest';
import { View } from '../../master/access/view.js';
import { CommandResponder } from '../../master/dispatch/command-responder.js';
import { Cursor } from '../../master/dispatch/cursor.js';
import { ReadAdmission } from '../../master/dispatch/read-admission.js';
import { SetLocks } from '../../master/dispatch/set-locks.js';
import { SetMemory } from '../../master/dispatch/set-memory.js';
import { CommunityDialect } from '../../master/manager/community-dialect.js';
import { Peer } from '../../master/manager/peer.js';
import { Backlog } from '../../master/message/backlog.js';
import { Mounts } from '../../master/proxy/mounts.js';
import { ProxyProvider } from '../../master/proxy/proxy-provider.js';
import { ProxyTable } from '../../master/proxy/proxy-table.js';
import { RemoteAgent } from '../../master/proxy/remote-agent.js';
import { Capabilities } from '../../master/registry/capabilities.js';
import { IndexAllocator } from '../../master/registry/index-allocator.js';
import { Registry } from '../../master/registry/registry.js';
import { Exchanges } from '../../master/sessions/exchanges.js';
import { Session } from '../../master/sessions/session.js';
import { PduType, SUCCESS } from '../../sdk/agentx/pdu.js';
import { ValueType, valueless } from '../../sdk/smi/varbind.js';
import { Random } from '../fuzz/random.js';
import { simulate } from './simulate.js';

const SEED = Number(process.env.SEED ?? 2741);
const CASES = 20;

/** The same as `npm run fuzz -- simulation --seed SEED --case NUMBER`. */
const history = (number) => simulate(new Random('simulation', SEED, number));

afterEach(() => vi.restoreAllMocks());

test('every invariant holds, through successes and failures of each kind', async () => {
  const seen = [];
  for (let number = 0; number < CASES; number++) {
    const { violations, outcomes } = await history(number);
    expect(violations, `npm run fuzz -- simulation --seed ${SEED} --case ${number}`).toEqual([]);
    seen.push(...outcomes);
  }
  const reads = ['Get', 'GetNext', 'GetBulk'].flatMap((type) => [`${type} noError`, `${type} genErr`]);
  const sets = ['noError', 'noAccess', 'wrongValue', 'commitFailed', 'undoFailed'].map((status) => `Set ${status}`);
  const proxied = ['Get', 'GetNext', 'Set', 'GetBulk'].flatMap((type) =>
    (type === 'GetBulk' ? ['v2c'] : ['v1', 'v2c']).flatMap((version) =>
      ['mount', 'context'].map((kind) => `${type} to a ${version} ${kind}`),
    ),
  );
  expect(seen).toEqual(expect.arrayContaining(['found', 'repeated', ...reads, ...sets, ...proxied]));
});

const nothing = () => {};

/** Each fault is called with the real method, its object and its arguments. */
test.each([
  [
    'once',
    CommandResponder,
    'process',
    (real, _, request, done, ...rest) => real(request, (outcome) => [done(outcome), done(outcome)], ...rest),
  ],
  ['hang', Exchanges, 'abandon', nothing],
  ['order', Cursor, 'take', (real, cursor, answer) => real(answer) && void cursor.found.push(answer)],
  ['view', View, 'contains', () => true],
  [
    'sets',
    Session,
    'request',
    (real, _, pdu, id, seconds, done) => (pdu.type === PduType.UndoSet ? done(SUCCESS) : real(pdu, id, seconds, done)),
  ],
  ['one set at a time', SetLocks, 'tryAcquire', () => true],
  ['sets run once', SetMemory, 'once', (_real, _memory, _request, perform) => perform()],
  [
    'whole walk',
    Cursor,
    'take',
    (real, _, answer) => real(answer.name.at(-1) === 2 ? valueless(answer.name, ValueType.EndOfMibView) : answer),
  ],
  ['left regions', Registry, 'remove', nothing],
  ['left indexes', IndexAllocator, 'releaseAll', nothing],
  ['left capabilities', Capabilities, 'removeAll', nothing],
  ['left sessions', Session, 'end', nothing],
  ['left backlog', Backlog, 'leave', nothing],
  ['left loads', ReadAdmission, 'leave', nothing],
  ['left locks', SetLocks, 'release', (real, _, providers) => real(providers.filter(({ isOpen }) => isOpen))],
  ['left timers', Exchanges, 'stop', nothing],
  [
    'sets',
    ProxyProvider,
    'request',
    (real, _, pdu, id, seconds, done) => (pdu.type === PduType.UndoSet ? done(SUCCESS) : real(pdu, id, seconds, done)),
  ],
  ['sets run once', RemoteAgent, 'set', (real, _, varbinds) => real(varbinds).catch(() => real(varbinds))],
  [
    'moved names',
    RemoteAgent,
    'set',
    (real, _, varbinds) => real(varbinds.map((each) => ({ ...each, name: varbinds[0].name }))),
  ],
  [
    'several names',
    RemoteAgent,
    'read',
    (real, _, type, names) =>
      real(
        type,
        names.map(() => names[0]),
      ),
  ],
  [
    'community',
    CommunityDialect,
    'encodeRequest',
    (real, _, attempt) => Buffer.from(real(attempt).toString('latin1').replace('agent', 'first'), 'latin1'),
  ],
  ['left mounts', Mounts, 'replace', (real, _, proxies) => proxies.size > 0 && real(proxies)],
  ['left links', Peer, 'close', nothing],
  ['left statistics', ProxyTable, 'prune', nothing],
])('a planted fault is caught as "%s" (%#)', async (invariant, { prototype }, method, fault) => {
  const real = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (...given) {
    return fault(real.bind(this), this, ...given);
  });
  let isCaught = false;
  for (let number = 0; number < CASES && !isCaught; number++) {
    isCaught = (await history(number)).violations.some((violation) => violation.startsWith(`${invariant}:`));
  }
  expect(isCaught).toBe(true);
});
