import { expect, test } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';

/** The text starts at line 2. */
const parse = (text) => parseConfig(`listen: 161\n${text}\n`, 'a.yaml');
const TO = 'to: 192.0.2.1, community: hush';
const KEYED = `users: [{ name: ops, auth: { protocol: md5, key: "0x${'ab'.repeat(16)}" } }]\nengineId: "80007ed905aa"\nstate: s`;

test('entries have the documented defaults', async () => {
  const { notify, proxy } = await parse(`
notify:
  - { to: udp:nms.example.org:162, version: v2c, community: traps, inform: true }
  - { to: 192.0.2.1, user: { name: ops } }
proxy:
  - { context: ups, to: udp:ups.example.org:161, version: v1, community: public }
  - { subtree: 1.3.6.1.2.1.33, to: "tcp:[2001:db8::1]", version: 2c, community: public }
  - { notifications: true, ${TO} }`);
  expect(
    [...notify, ...proxy].map(({ to, version, timeout, retries }) => [
      to.transport,
      to.port,
      version,
      timeout,
      retries,
    ]),
  ).toEqual([
    ['udp', 162, 'v2c', 2, 5],
    ['udp', 162, 'v3', 2, 5],
    ['udp', 161, 'v1', 1, 2],
    ['tcp6', 161, 'v2c', 1, 2],
    ['udp', 162, 'v2c', 2, 2],
  ]);
});

test.each([
  ['notify', 'community: hush', '"to"'],
  ['notify', 'to: 192.0.2.1', '"community" is missing'],
  ['notify', 'to: 192.0.2.1, version: v3', '"user" is missing'],
  ['notify', 'to: "0.0.0.0:162", community: hush', 'needs the host'],
  ['notify', 'to: "192.0.2.1:0", community: hush', 'port'],
  ['notify', `${TO}, version: v3`, 'v3 has no "community"'],
  ['notify', `${TO}, version: v1, user: ops`, 'v1 has no "user"'],
  ['notify', `${TO}, version: v4`, '"version"'],
  ['notify', `${TO}, version: 1, inform: true`, 'SNMPv1 has no informs'],
  ['notify', `${TO}, source: eth0`, '"source" cannot be "eth0"'],
  ['notify', `${TO}, source: "::1"`, 'not both IPv4 or both IPv6'],
  ['notify', `${TO}, timeout: 0`, 'write seconds'],
  ['notify', `${TO}, retries: 256`, '"retries"'],
  ['notify', `${TO}, view: nowhere`, 'does not name a view'],
  ['notify', 'to: 192.0.2.1, user: nobody', 'does not name one of "users"'],
  ['notify', 'to: 192.0.2.1, user: ops, inform: true', 'good for this engine only'],
  ['proxy', TO, 'selects nothing'],
  ['proxy', `${TO}, context: a, remoteSubtree: 1.3.6`, 'add "subtree"'],
  ['proxy', `${TO}, subtree: 1.3.7, engineId: "80007ed905bb"`, 'remove "engineId" or "subtree"'],
  ['proxy', `${TO}, subtree: 1`, 'two numbers'],
  ['proxy', `${TO}, subtree: 1.3.6.1.6.3.15`, "is the master's own"],
  ['proxy', `${TO}, notifications: true, subtree: 1.3.7`, 'does not apply to notifications'],
  ['proxy', `${TO}, context: a }, { ${TO}, context: a`, 'already takes these requests'],
  ['proxy', `${TO}, context: a }, { ${TO}, context: a, subtree: 1.3.7`, 'already takes these requests'],
  ['proxy', `${TO}, context: a, subtree: 1.3.7 }, { ${TO}, context: a`, 'already takes these requests'],
])('%s: { %s } is refused with its line and without its secret', async (key, entry, cause) => {
  const { message } = await parse(`${key}: [{ ${entry} }]\n${KEYED}`).catch((error) => error);
  expect(message).toMatch(/^a\.yaml:2\b/);
  expect(message).toContain(cause);
  expect(message).not.toContain('hush');
});
