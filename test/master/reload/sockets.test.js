import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../../master/config/load.js';
import { createManager } from '../../../master/index.js';
import { openMaster } from '../../../master/master.js';
import { connect } from '../../../sdk/index.js';
import { PATIENTLY } from '../../peers/patience.js';
import { freePort, makeHome, removeHome } from '../../peers/process.js';
import { bindLoopback } from '../../support/live-rig.js';
import { recordingLog } from '../../support/rig.js';
import { SYS_NAME } from '../../support/v3-rig.js';
import { BASE } from '../../support/varbinds.js';
import { certificateMaker } from '../transport/certificates.js';

const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/** `change` reloads with these keys in place of those that it began with. */
async function start(settings = () => ({})) {
  const [home, port] = [makeHome(), await freePort('udp')];
  const socket = join(home, 'agentx');
  const defaults = {
    listen: `udp:127.0.0.1:${port}`,
    agentx: socket,
    communities: { name: 'public', read: 'all' },
    system: { name: 'first' },
    ...(await settings(home)),
  };
  const read = (changes) => parseConfig(JSON.stringify({ ...defaults, ...changes }), 'agentxd.yaml');
  const { log, warnings } = recordingLog();
  const master = await openMaster({ ...(await read()), log: { level: 'warn' } }, log);
  onTestFinished(() => master.stop().then(() => removeHome(home)));
  await master.start();
  const addresses = () => master.listeners.list().map(({ address }) => address);
  return { master, home, port, socket, warnings, addresses, change: (changes) => master.reload(() => read(changes)) };
}

async function get(to, oid = SYS_NAME) {
  const manager = createManager({ address: to, community: 'public', retries: 0, timeout: 20 });
  try {
    return String((await manager.get([oid]))[0].value);
  } finally {
    await manager.close();
  }
}

async function serveArc(master, arc, { read = () => arc, tls } = {}) {
  const setup = (agent) => void agent.scalar(`${BASE}.${arc}`, { type: 'Integer32', get: read });
  const session = await connect({ name: `arc ${arc}`, setup }, { master, tls, log: SILENT });
  onTestFinished(() => session.close());
  if (session.state !== 'open') await once(session, 'state');
  const states = [];
  session.on('state', (state) => states.push(state));
  return states;
}

test.each(['udp', 'tcp'])('a %s listener that is taken away first answers what it has taken', async (transport) => {
  const [before, after] = [await freePort(transport), await freePort(transport)].map(
    (n) => `${transport}:127.0.0.1:${n}`,
  );
  const { socket, change, addresses } = await start(() => ({ listen: before }));
  const calls = [];
  const states = await serveArc(`unix:${socket}`, 1, { read: () => new Promise((resolve) => calls.push(resolve)) });
  const owed = get(before, `${BASE}.1.0`);
  await expect.poll(() => calls, PATIENTLY).toHaveLength(1);

  const reloading = change({ listen: after, system: { name: 'second' } });
  await expect.poll(addresses, PATIENTLY).toEqual([`unix:${socket}`, after]);
  expect(await get(after)).toBe('second');
  calls[0](7);
  expect([await owed, await reloading, states]).toEqual(['7', [], []]);
});

test('a port in use changes nothing, not even what came before it in the file', async () => {
  const { home, port, socket, change, addresses, warnings } = await start();
  const [taken, added, before] = [await bindLoopback(), join(home, 'added'), addresses()];
  const agentx = [{ listen: socket, mode: '0666' }, added];
  await expect(change({ agentx, listen: taken.to, system: { name: 'second' } })).rejects.toThrow(/already in use/);
  expect([addresses(), existsSync(added), statSync(socket).mode & 0o777]).toEqual([before, false, 0o600]);
  expect(await get(`udp:127.0.0.1:${port}`)).toBe('first');
  expect(warnings).toEqual([expect.stringMatching(/^agentxd\.yaml:1: cannot/), expect.stringMatching(/not reloaded/)]);
});

test('a port can pass from one listener to another, and comes back if the reload then fails', async () => {
  const [port, taken] = [await freePort('tcp'), await bindLoopback()];
  const address = `tcp:127.0.0.1:${port}`;
  const { change, addresses } = await start(() => ({ listen: address }));
  await expect(change({ agentx: address, listen: taken.to })).rejects.toThrow(/already in use/);
  expect(await get(address)).toBe('first');
  await change({ listen: `tcp:localhost:${port}`, agentx: [], system: { name: 'second' } });
  expect([await get(address), addresses()]).toEqual(['second', [`tcp:localhost:${port}`]]);
});

test('a reload that a stop has overtaken leaves no socket open', async () => {
  const { master, home, port, socket, change } = await start();
  const added = join(home, 'added');
  await master.stop();
  await expect(change({ agentx: added, listen: `udp:127.0.0.1:${await freePort('udp')}` })).rejects.toThrow(/stopping/);
  expect([existsSync(socket), existsSync(added)]).toEqual([false, false]);
  await bindLoopback(port);
});

test('a narrower "allow" closes only the session that it shuts out, and the mode follows', async () => {
  const { port, socket, change } = await start();
  const [kept, barred] = [await serveArc(`unix:${socket}`, 1), await serveArc(`unix:${socket}`, 2)];
  await change({ agentx: { listen: socket, allow: `${BASE}.1`, mode: '0660' } });
  await expect.poll(() => barred, PATIENTLY).toEqual(['connecting', 'open']);
  const values = [1, 2].map((arc) => get(`udp:127.0.0.1:${port}`, `${BASE}.${arc}.0`));
  expect([await Promise.all(values), kept, statSync(socket).mode & 0o777]).toEqual([['1', 'null'], [], 0o660]);
});

test('TLS takes a new certificate, and a client or an authority that is removed loses its session', async () => {
  const home = makeHome();
  onTestFinished(() => removeHome(home));
  const make = certificateMaker(home);
  const [issuer, successor] = [make('Authority'), make('Successor')];
  const [own, renewed] = [issuer, successor].map((by, i) => make(`master${i}`, { issuer: by, names: 'IP:127.0.0.1' }));
  const listen = `tls:127.0.0.1:${await freePort('tcp')}`;
  const agentx = { listen, ...own.files, ca: issuer.files.cert };
  const { master, change } = await start(() => ({ agentx }));
  const enrol = (arc, trusted) => {
    const { cert, key } = make(`client${arc}`, { issuer });
    return serveArc(listen, arc, { tls: { cert, key, ca: trusted.cert } });
  };
  const sessions = () => master.engine.agentx.sessionCount;
  const first = await enrol(1, issuer);
  await enrol(2, issuer);

  await change({ agentx: { ...agentx, ...renewed.files, clients: ['client1', 'client3'] } });
  expect(sessions()).toBe(1);
  await enrol(3, successor);
  expect(first).toEqual([]);
  await change({ agentx: { ...agentx, ca: successor.files.cert } });
  expect(sessions()).toBe(0);
});

test('what needs a restart is a warning, and the rest takes effect', async () => {
  const { home, port, change } = await start();
  expect(await change({ state: join(home, 'state'), system: { name: 'second' } })).toEqual([
    '"state" has changed, which takes effect at the next start',
  ]);
  expect(await get(`udp:127.0.0.1:${port}`)).toBe('second');
});
