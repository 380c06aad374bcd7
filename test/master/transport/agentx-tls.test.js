import { once } from 'node:events';
import { createConnection } from 'node:net';
import { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { HANDSHAKE_MS, MAX_HANDSHAKES } from '../../../master/sessions/tls-gate.js';
import { connect } from '../../../sdk/index.js';
import { createManager, NO_SUCH_OBJECT } from '../../peers/manager.js';
import { PATIENTLY } from '../../peers/patience.js';
import { freePort, makeHome, removeHome } from '../../peers/process.js';
import { useFakeClock } from '../../support/fake-clock.js';
import { certificateMaker, EXPIRED, FUTURE } from './certificates.js';
import { dial, listeningMaster } from './listening-master.js';

const BASE = '1.3.6.1.4.1.32473';
const home = makeHome();
afterAll(() => removeHome(home));

const make = certificateMaker(home);
const issuer = make('Authority');
const stranger = make('Another authority');
const own = make('master', { issuer, names: 'IP:127.0.0.1' });
const ups = make('ignored', { issuer, names: 'DNS:spare.example.org,DNS:ups.example.org' });

async function start(socket = {}, port = undefined) {
  const [udp, tls] = [await freePort('udp'), port ?? (await freePort('tcp'))];
  const address = `tls:127.0.0.1:${tls}`;
  const agentx = { listen: address, ...own.files, ca: issuer.files.cert, ...socket };
  const master = await listeningMaster({ listen: `udp:127.0.0.1:${udp}`, agentx });
  const refusals = () => master.warnings.map((line) => line.replace(`${address}: refused 127.0.0.1: `, ''));
  return { ...master, port: tls, address, refusals, manager: createManager({ port: udp, root: BASE }) };
}

/** A subagent that tries to serve the scalars 1 and 2. */
async function join({ address }, { cert, key }, ca = issuer.cert) {
  const complaints = [];
  const log = { debug() {}, info() {}, warn: (line) => complaints.push(line), error() {} };
  const setup = (agent) => {
    for (const n of [1, 2]) agent.scalar(`${BASE}.${n}`, { type: 'Integer32', get: () => n });
  };
  const session = await connect({ name: 'remote', setup }, { master: address, tls: { ca, cert, key }, log });
  onTestFinished(() => session.close());
  return { session, complaints };
}

async function served(master, client) {
  const { session } = await join(master, client);
  if (session.state !== 'open') await once(session, 'state');
  return master.manager.get('1.0', '2.0');
}

describe('the master', () => {
  test('serves a subagent with any certificate of its authority', async () => {
    const master = await start();
    expect(await served(master, ups)).toEqual(['INTEGER: 1', 'INTEGER: 2']);
    expect([...master.engine.agentx.connections][0].admission.remote.address).toBe('127.0.0.1');
    expect(master.warnings).toEqual([]);
  });

  const plain = make('Rack 4', { issuer });
  test.each([
    ['a DNS name, in any case', { name: 'UPS.example.org' }, ups],
    ['the common name', { name: 'Rack 4' }, plain],
    ['fingerprint', { fingerprint: ups.fingerprint.replaceAll(':', '').toLowerCase() }, ups],
  ])('finds a client by %s, and holds it to its "allow"', async (_, entry, client) => {
    const master = await start({ allow: BASE, clients: ['other', { ...entry, allow: `${BASE}.2` }] });
    expect(await served(master, client)).toEqual([NO_SUCH_OBJECT, 'INTEGER: 2']);
  });

  test('holds a client without "allow" to that of the socket', async () => {
    const master = await start({ allow: `${BASE}.1`, clients: 'ups.example.org' });
    expect(await served(master, ups)).toEqual(['INTEGER: 1', NO_SUCH_OBJECT]);
  });

  const foreign = make('listed.example.org', { issuer: stranger });
  const listed = (options) => make('listed.example.org', { issuer, ...options });
  const unlisted = (names) => {
    const client = listed({ names });
    return [client, `no entry of "clients" matches "${names}", fingerprint ${client.fingerprint}`];
  };
  const UNKNOWN = 'its certificate is not signed by an authority in "ca"';
  const REFUSED = [
    ['no certificate', {}, 'it sent no certificate'],
    ['another authority, even if its fingerprint is listed', foreign, UNKNOWN],
    ['a self-signed certificate', make('listed.example.org'), UNKNOWN],
    ['an expired certificate', listed(EXPIRED), 'its certificate has expired'],
    ['a future certificate', listed(FUTURE), 'its certificate is not valid yet; check both clocks'],
    [
      "a server's certificate",
      listed({ usage: 'serverAuth' }),
      'its certificate is not for clients; issue one with the extended key usage clientAuth',
    ],
    ['a listed common name beside another DNS name', ...unlisted('DNS:other.example.org')],
    ['a wildcard name', ...unlisted('DNS:*.example.org')],
    ['a name below a listed one', ...unlisted('DNS:x.listed.example.org')],
  ];
  describe.each(['TLSv1.2', 'TLSv1.3'])('over %s', (maxVersion) => {
    test.each(REFUSED)('refuses %s', async (_, { cert, key }, cause) => {
      const master = await start({ clients: ['listed.example.org', { fingerprint: foreign.fingerprint }] });
      const socket = connectTls({ host: '127.0.0.1', port: master.port, ca: issuer.cert, cert, key, maxVersion });
      await new Promise((resolve) => socket.resume().on('error', resolve).on('close', resolve));
      await expect.poll(master.refusals, PATIENTLY).toEqual([cause]);
      expect(master.engine.agentx.connections.size).toBe(0);
    });
  });

  test('refuses plain AgentX, and logs a flood of it sparingly', async () => {
    useFakeClock();
    const master = await start();
    for (let i = 0; i < 30; i++) {
      const { socket, received } = await dial(master.port);
      socket.write(Buffer.from(`010d1000${'00'.repeat(16)}`, 'hex'));
      await received;
    }
    expect(master.refusals()).toEqual(Array(10).fill('it does not speak TLS; give the subagent a tls: address'));
  });

  test('closes a connection on which a record was damaged', async () => {
    const { port, engine } = await start();
    const wire = createConnection({ host: '127.0.0.1', port }).on('error', () => {});
    onTestFinished(() => wire.destroy());
    // It hears nothing once it is deaf, so that only the master can end the connection.
    let isDeaf = false;
    const tap = new Duplex({ read() {}, write: (chunk, _, done) => wire.write(chunk, done) });
    wire.on('data', (chunk) => isDeaf || tap.push(chunk));
    connectTls({ socket: tap, host: '127.0.0.1', ca: issuer.cert, cert: ups.cert, key: ups.key });
    await expect.poll(() => engine.agentx.connections.size, PATIENTLY).toBe(1);
    isDeaf = true;
    wire.write(Buffer.from(`1703030020${'00'.repeat(32)}`, 'hex'));
    await expect.poll(() => engine.agentx.connections.size, PATIENTLY).toBe(0);
  });

  test('gives a handshake a fixed time, which does not bind an admitted subagent', async () => {
    const master = await start();
    useFakeClock();
    const admitted = connectTls({
      host: '127.0.0.1',
      port: master.port,
      ca: issuer.cert,
      cert: ups.cert,
      key: ups.key,
    });
    onTestFinished(() => admitted.destroy());
    const slow = await dial(master.port);
    slow.socket.write(Buffer.of(0x16));
    admitted.write(Buffer.from(`010d1000${'00'.repeat(16)}`, 'hex'));
    await once(admitted, 'data');
    vi.advanceTimersByTime(HANDSHAKE_MS);
    await slow.received;
    expect(master.refusals()).toEqual(['it did not complete the handshake within 10 s']);
    expect(master.engine.agentx.connections.size).toBe(1);
  });

  test('lets a subagent past silent connections by dropping the oldest, and closes the rest when it stops', async () => {
    const master = await start();
    const silent = [];
    for (let i = 0; i < MAX_HANDSHAKES; i++) silent.push(await dial(master.port));
    expect(await served(master, ups)).toEqual(['INTEGER: 1', 'INTEGER: 2']);
    await silent[0].received;
    expect(master.refusals()).toEqual(['128 newer handshakes are waiting']);
    await master.stop();
    await Promise.all(silent.map(({ received }) => received));
  });

  test('starts with an expired certificate, and says so', async () => {
    const master = await start(make('master', { issuer, ...EXPIRED }).files);
    expect(master.warnings).toEqual([
      'agentxd.yaml:1: the certificate in "cert" expired at 2021-01-01T00:00:00.000Z; renew it',
    ]);
  });
});

describe('the SDK', () => {
  test('registers again with a master that has restarted', async () => {
    const first = await start();
    await served(first, ups);
    await first.stop();
    const { manager } = await start({}, first.port);
    await expect.poll(() => manager.get('1.0'), PATIENTLY).toEqual(['INTEGER: 1']);
  });

  test.each([
    ['another authority', make('master', { issuer: stranger, names: 'IP:127.0.0.1' }), /is not signed by "tls.ca"/],
    ['another name', make('master', { issuer, names: 'DNS:master.example.org' }), /is for another name/],
    ['an expired certificate', make('master', { issuer, names: 'IP:127.0.0.1', ...EXPIRED }), /has expired/],
  ])('does not trust a master with %s, whatever the environment says', async (_, { files }, complaint) => {
    vi.stubEnv('NODE_TLS_REJECT_UNAUTHORIZED', '0');
    const quiet = vi.spyOn(process, 'emitWarning').mockReturnValue();
    onTestFinished(() => void [vi.unstubAllEnvs(), quiet.mockRestore()]);
    const { session, complaints } = await join(await start(files), ups);
    await expect.poll(() => complaints[0], PATIENTLY).toMatch(complaint);
    expect(session.state).toBe('connecting');
  });

  const tls = { ca: issuer.cert, cert: ups.cert, key: ups.key };
  test.each([
    ['tls', undefined, 'a tls: master needs "tls: { ca, cert, key }"'],
    ['tcp', tls, '"tls" applies only to a tls: master'],
    ['tls', { ...tls, ca: undefined }, '"tls.ca" must be PEM text, as a string or a Buffer; read the file first'],
    ['tls', { ...tls, key: ups.files.key }, '"tls.key" must be PEM text, as a string or a Buffer; read the file first'],
    ['tls', { ...tls, key: own.key }, '"tls.key" and "tls.cert" cannot be used (ERR_OSSL_X509_KEY_VALUES_MISMATCH)'],
    ['tls', { ...tls, rejectUnauthorized: false }, '"rejectUnauthorized" is unknown; the keys are ca, cert, key'],
  ])('rejects bad settings for %s, case %#', async (scheme, settings, message) => {
    const master = `${scheme}:127.0.0.1:${await freePort('tcp')}`;
    await expect(connect({ name: 'remote', setup() {} }, { master, tls: settings })).rejects.toThrow(
      `connect: ${message}`,
    );
  });
});
