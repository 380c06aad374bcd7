import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
// The thread that reads MIB files runs compiled code.
import { parseConfig } from '../../../dist/master/config/load.js';
import { builtInNames } from '../../../master/names/built-in.js';
import { runAgentxd, startAgentxd } from '../../peers/agentxd.js';
import { bindLoopback } from '../../support/live-rig.js';
import { MIBS, SHELF } from './shelf.js';

const parse = (text) => parseConfig(`listen: 161\n${text}\n`, join(MIBS, '../a.yaml'));
const arcs = (dotted) => dotted.split('.').map(Number);

test('the configuration takes names wherever it takes OIDs', async () => {
  const config = await parse(`
system: { objectId: SHELF-MIB::shelf }
agentx: { listen: tcp:127.0.0.1:705, allow: [boxTable, enterprises.7] }
views:
  v: { include: ifEntry.*.7, exclude: { subtree: ifDescr.8, mask: "ff:a0" } }
mibs: mibs`);
  expect(config.system.objectId).toEqual(arcs(SHELF));
  expect(config.agentx[0].allow).toEqual([arcs(`${SHELF}.20`), arcs('1.3.6.1.4.1.7')]);
  expect(config.views.get('v')).toEqual([
    { subtree: arcs('1.3.6.1.2.1.2.2.1.0.7'), mask: Uint8Array.of(0xff, 0xbf), included: true },
    { subtree: arcs('1.3.6.1.2.1.2.2.1.2.8'), mask: Uint8Array.of(0xff, 0xa0), included: false },
  ]);
});

test.each([
  ['views:\n  v: { exclude: usmUsrTable }', /:3: no OID is named "usmUsrTable"; did you mean [\w-]+::usmUserTable\?$/],
  ['system: { objectId: SHELF-MIB::shelf }', /:2: .* was found; list the folder of its MIB file under "mibs"/],
  ['system: { objectId: shelf }\nmibs: [absent]', /^[^\n]*:3: ".*absent" does not exist; [^\n]*$/],
  ['system: { objectId: system.* }', /:2: "1.3.6.1.2.1.1.\*" is not an OID/],
])('%j is refused at its line', (text, message) => expect(parse(text)).rejects.toThrow(message));

async function walk(config, options, ...words) {
  const master = await startAgentxd(config, options);
  onTestFinished(() => master.stop());
  const { MIBS: _, ...env } = process.env;
  const { stdout } = await runAgentxd(['walk', '-c', 'public', '-t20', `127.0.0.1:${master.port}`, ...words], { env });
  return stdout.split('\n').filter((line) => line.includes(' = ') && !line.includes('No more variables'));
}

const plugin = (oid) => `export default { name: 'shelf', setup(agent) {
  agent.scalar('${oid}', { type: 'Integer32', get: () => 2 });
} };`;

test('a plugin’s settings take the names of the master’s MIB folders', async () => {
  const plugins = { 'shelf.js': plugin(`${SHELF}.7`), 'shelf.yaml': 'allow: [shelfDoor]' };
  expect(await walk({ mibs: [MIBS] }, { plugins }, '-M', MIBS, 'shelf')).toEqual([
    'SHELF-MIB::shelfDoor.0 = INTEGER: shut(2)',
  ]);
});

test('every object that the master serves has a built-in name and type', async () => {
  const { to } = await bindLoopback();
  const lines = await walk(
    {
      users: [{ name: 'ops', auth: { protocol: 'sha256', password: 'a long password' }, read: 'all' }],
      notify: [{ to, version: 'v2c', community: 'traps', filter: { include: ['linkDown'] } }],
      proxy: [{ context: 'ups', to, version: 'v2c', community: 'ups' }],
    },
    { plugins: { 'shelf.js': plugin(`${SHELF}.7`) } },
    '.',
  );
  const objects = lines.map((line) => builtInNames().get(/::([\w-]+)/.exec(line)[1]));
  expect(lines.filter((line, i) => !objects[i].syntax || line.includes('Wrong Type'))).toEqual([
    'SNMPv2-SMI::enterprises.32473.9.7.0 = INTEGER: 2',
  ]);
  expect(new Set(objects.map(({ module }) => module)).size).toBe(11);
});
