import { expect, test } from 'vitest';
import { askMaster } from '../../../master/control/client.js';
import { embeddedMaster, integerAt } from '../../support/embedded.js';
import { BASE } from '../../support/varbinds.js';

const explain = ({ state }, oid, more) => askMaster(state, 'explain', { oid, ...more });
const password = 'correct horse';
const ACCESS = {
  views: { some: { include: ['system', `${BASE}.*.1`], exclude: ['sysContact'] } },
  groups: { staff: [{ level: 'authNoPriv', model: 'usm', read: 'some' }] },
  communities: [
    { name: 's3cret', from: '10.9.0.0/16', deny: true },
    { name: 's3cret', from: '10.0.0.0/8', version: 'v2c', read: 'some' },
    { name: 'other', read: 'all', context: 'ups' },
  ],
  users: [
    { name: 'ann', auth: { protocol: 'sha256', password }, group: 'staff' },
    { name: 'bob', auth: { protocol: 'sha256', password }, priv: { protocol: 'aes128', password }, write: 'all' },
  ],
};

test('it names the winner, why each other region loses, and the value', async (context) => {
  const { master, ask } = await embeddedMaster(context);
  await master.attach(integerAt('usual', `${BASE}.1.1`, () => 1));
  await master.attach(integerAt('urgent', `${BASE}.1.1`, () => 2, { priority: 5 }));
  await master.attach({ name: 'wide', setup: (agent) => void agent.subtree(BASE, { get() {}, next() {} }) });
  const { stdout, status } = await ask('explain', `${BASE}.1.1.0`);
  expect(status).toBe(0);
  expect(stdout.split('\n').slice(2)).toEqual([
    `Served by  "urgent (agentxd SDK)" (session 2): ${BASE}.1.1 at priority 5, timeout 5 s`,
    `Shadows    "usual (agentxd SDK)" (session 1): ${BASE}.1.1 at priority 127: it is as specific, and priority 5 goes before 127`,
    `           "wide (agentxd SDK)" (session 3): ${BASE} at priority 127: it is less specific`,
    'Access     not checked; add --community NAME or --user NAME',
    expect.stringMatching(/^Live read {2}Get took [\d.]+[µm]?s: .*32473\.1\.1\.0 = INTEGER: 2$/),
    expect.stringMatching(/^So far {5}1 request, 0 timeouts, 0 errors, 0 waiting; median /),
    '',
  ]);
});

test('for an object or a subtree it reads the first instance, and asks no subagent beyond', async (context) => {
  const rig = await embeddedMaster(context);
  let reads = 0;
  await rig.master.attach(integerAt('far', `${BASE}.7.1`, () => ++reads));
  const missing = await explain(rig, `${BASE}.6`);
  expect([missing.winner, missing.below, missing.read.operation, reads]).toEqual([undefined, [], 'Get', 0]);
  expect(await explain(rig, BASE)).toMatchObject({
    below: [{ subtree: `${BASE}.7.1` }],
    read: { operation: 'GetNext', varbind: { value: 1 } },
  });
});

test('a missing object is traced to another context or to a refused registration', async (context) => {
  const rig = await embeddedMaster(context);
  await rig.master.attach(integerAt('ups', `${BASE}.1`, () => 1, { context: 'ups' }));
  await rig.master.attach(integerAt('bold', '1.3.6.1.6.3.99', () => 1));
  expect((await explain(rig, `${BASE}.1.0`)).hints).toEqual(['it is registered in context "ups"']);
  expect((await explain(rig, `${BASE}.1.0`, { context: 'ups' })).read.varbind.value).toBe(1);
  expect((await explain(rig, '1.3.6.1.6.3.99.0')).hints).toEqual([
    `"bold (agentxd SDK)" (session 2) was refused 1.3.6.1.6.3.99: 1.3.6.1.6.3 is the master's own`,
  ]);
});

test('a subagent that hangs or throws is named as the cause', async (context) => {
  const rig = await embeddedMaster(context);
  await rig.master.attach(integerAt('stuck', `${BASE}.1`, () => new Promise(() => {}), { timeout: 1 }));
  await rig.master.attach(integerAt('broken', `${BASE}.2`, () => Promise.reject(new Error('no'))));
  expect(await explain(rig, `${BASE}.1.0`)).toMatchObject({
    read: { failure: expect.stringMatching(/^genErr: "stuck.* did not answer in time/) },
    history: { timeouts: 1 },
  });
  expect((await explain(rig, `${BASE}.2.0`)).read.failure).toMatch(/"broken.* answered with an error/);
});

test.for([
  [{ community: 's3cret' }, '1.3.6.1.2.1.1.5.0', true, 'view "some" includes 1.3.6.1.2.1.1', /0002", which takes only/],
  [{ community: 's3cret' }, '1.3.6.1.2.1.1.4.0', false, 'view "some" excludes 1.3.6.1.2.1.1.4', /any version/],
  [{ community: 's3cret', from: '10.1.1.1' }, `${BASE}.4.1.0`, true, `includes ${BASE}.*.1`, /0002"\n/],
  [{ community: 's3cret' }, `${BASE}.4.2.0`, false, 'has no entry that covers it', /0002/],
  [{ community: 's3cret', from: '10.9.1.1' }, BASE, false, 'refused before', /not accepted with v2c from 10.9.1.1/],
  [{ community: 's3cret', model: 1 }, BASE, false, 'refused before', /not accepted with v1/],
  [{ community: 's3creT' }, BASE, false, 'refused before', /no such community/],
  [{ community: 'other', context: '' }, BASE, false, 'refused before', /leads only to context "ups"/],
  [{ user: 'ann' }, '1.3.6.1.2.1.1.5.0', true, 'includes', /group "staff", rule for context "", v3, from authNoPriv/],
  [{ user: 'ann', level: 1 }, BASE, false, 'no rule applies', /no rule for this context at noAuthNoPriv/],
  [{ user: 'ann', level: 3 }, BASE, false, 'refused before', /no keys/],
  [{ user: 'ann', context: 'nowhere' }, BASE, false, 'no such context', /"ann"/],
  [{ user: 'bob' }, BASE, false, 'the rule gives no view', /context "\*"/],
  [{ user: 'eve' }, BASE, false, 'refused before', /no active user/],
])('access for %j to %s', async ([credentials, oid, allowed, reason, steps], context) => {
  const found = await explain(await embeddedMaster(context, ACCESS), oid, credentials);
  expect(found.access.read).toEqual({ allowed, reason: expect.stringContaining(reason) });
  expect(found.access.steps.join('\n')).toMatch(steps);
  expect(JSON.stringify(found)).not.toMatch(/s3cre/);
  if (!allowed) expect(found.read?.varbind?.value ?? null).toBe(null);
});

test('the command takes names and credentials, and leaves the counters of SNMP alone', async (context) => {
  const { ask, master } = await embeddedMaster(context, { ...ACCESS, system: { name: 'rack\x1b[2J' } });
  const { stdout } = await ask('explain', 'sysName.0', '--user', 'ann', '--level', 'authnopriv');
  expect(stdout).toMatch(/^1\.3\.6\.1\.2\.1\.1\.5\.0 \(SNMPv2-MIB::sysName\.0\)\n\nServed by {2}the master/);
  expect(stdout).toMatch(/^Read +allowed.*\nWrite +denied: the rule gives no view\nLive read .*STRING: rack/m);
  expect(stdout).not.toContain('\x1b');
  expect(await ask('explain', 'sysName.0', '--from', '10.0.0.1')).toMatchObject({
    status: 1,
    stderr: 'agentxd: --from: it needs --community; see "agentxd explain --help"\n',
  });
  expect((await ask('explain', 'sysNam')).stderr).toContain('did you mean SNMPv2-MIB::sysName?');
  expect((await master.get(['snmpInPkts.0']))[0].value).toBe(0);
});

test('a proxied context is explained by its target', async (context) => {
  const device = await embeddedMaster(context, { system: { name: 'device' } });
  const proxy = { context: 'ups', to: `udp:127.0.0.1:${device.port}`, community: 'public' };
  const rig = await embeddedMaster(context, { ...ACCESS, proxy });
  for (const given of [{ context: 'ups' }, { community: 'other' }]) {
    const { winner, read } = await explain(rig, '1.3.6.1.2.1.1.5.0', given);
    expect([winner.owner, `${read.varbind.value}`]).toEqual([expect.stringContaining(`${device.port}`), 'device']);
  }
});
