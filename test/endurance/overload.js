import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createManager } from 'agentxd';
import { askMaster } from '../../dist/master/control/client.js';
import { BerWriter } from '../../dist/master/message/ber-writer.js';
import { SNMP_V2C, writeCommunityMessage } from '../../dist/master/message/community-model.js';
import { SnmpType } from '../../dist/master/message/snmp-pdu.js';
import { startAgentxd } from '../peers/agentxd.js';
import { earlyAndLate, percentile, resourcesOf } from './resources.js';

const BASE = '1.3.6.1.4.1.32473';
const [QUICK, SLOW, HUNG] = [1, 2, 3].map((arc) => `${BASE}.${arc}.0`);
const SLACK_MEGABYTES = 30;

const plugin = (arc, get) =>
  `export default { name: 'arc ${arc}', setup: (agent) => void agent.scalar('${BASE}.${arc}', { type: 'Integer32', get: () => ${get} }) };`;
const PLUGINS = {
  'quick.mjs': plugin(1, '1'),
  'slow.mjs': plugin(2, 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1).length'),
  'hung.mjs': plugin(3, 'new Promise(() => {})'),
};

function message(type, names, repetitions = 0) {
  const varbinds = names.map((name) => ({ name: name.split('.').map(Number), type: 5, value: null }));
  const pdu = { type, requestId: 1, error: 0, index: repetitions, varbinds };
  return writeCommunityMessage(new BerWriter(), SNMP_V2C, Buffer.from('public'), pdu);
}

/** Without a `rate`, it is ten times what one manager can get answered. `recovers` is read once the flood is over. */
const FLOODS = {
  'a subagent that blocks for 1 ms': { datagram: message(SnmpType.Get, [SLOW]), recovers: SLOW },
  'a hung subagent, 60 KB each': {
    datagram: message(SnmpType.Get, Array(3800).fill(HUNG)),
    rate: 100,
    recovers: QUICK,
  },
  "the master's own thread": {
    datagram: message(SnmpType.GetBulk, Array(10).fill('1.3.6.1.2.1.1'), 30),
    recovers: 'sysUpTime.0',
  },
};

export async function overload(seconds) {
  for (const [title, flood] of Object.entries(FLOODS)) {
    const master = await startAgentxd({}, { plugins: PLUGINS });
    const socket = createSocket('udp4');
    socket.connect(master.port, '127.0.0.1');
    await once(socket, 'connect');
    const rate = flood.rate ?? 10 * (await capacity(socket, flood.datagram));
    const manager = createManager({ address: `127.0.0.1:${master.port}`, community: 'public', timeout: 1, retries: 0 });
    const poll = async (name) => {
      const askedAt = performance.now();
      return manager.get([name]).then(
        () => performance.now() - askedAt,
        () => undefined,
      );
    };

    const [polls, samples] = [[], []];
    const watch = setInterval(() => polls.push(poll(QUICK)) && samples.push(resourcesOf(master.pid)), 50);
    const sent = await send(socket, flood.datagram, rate, seconds);
    clearInterval(watch);
    const endedAt = performance.now();
    while ((await poll(flood.recovers)) === undefined)
      assert(performance.now() - endedAt < 10_000, 'it does not recover');
    const recoveryMs = performance.now() - endedAt;

    const times = (await Promise.all(polls)).filter((time) => time !== undefined);
    const [early, late] = earlyAndLate(samples, 'megabytes');
    const { refusals } = await askMaster(join(master.home, 'state'), 'status');
    socket.close();
    assert.equal((await master.stop()).status, 0, 'the master did not end in good order');
    console.log(`${title}: ${Math.round(sent / seconds)} requests a second, of ${rate} intended`);
    console.log(`  refused: ${JSON.stringify(refusals)}`);
    console.log(`  others answered: ${times.length} of ${polls.length}, p99 ${percentile(times, 99)?.toFixed(1)} ms`);
    console.log(
      `  memory: ${early} MB in the second quarter, ${late} in the last; answers ${recoveryMs.toFixed(0)} ms after the end`,
    );
    assert(Object.values(refusals).some(Boolean), 'nothing was refused, so this was no overload');
    assert(late <= early + SLACK_MEGABYTES, 'memory has grown');
    assert(times.length === polls.length, 'the others were starved');
  }
}

/** Answers a second with four in flight, in the second of two seconds. */
async function capacity(socket, datagram) {
  let answered = 0;
  const again = () => socket.send(datagram, () => answered++);
  socket.on('message', again);
  for (let i = 0; i < 4; i++) again();
  await sleep(1000);
  answered = 0;
  await sleep(1000);
  socket.off('message', again);
  return answered;
}

async function send(socket, datagram, rate, seconds) {
  const startedAt = performance.now();
  let sent = 0;
  for (let passed = 0; passed < seconds; passed = (performance.now() - startedAt) / 1000) {
    for (const most = Math.min(rate * passed, sent + 500); sent < most; sent++) socket.send(datagram);
    await sleep(1);
  }
  return sent;
}
