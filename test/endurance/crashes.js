import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createManager } from 'agentxd';
import { CLI } from '../peers/agentxd.js';
import { freePort, makeHome, removeHome, startProcess } from '../peers/process.js';

/** A row of vacmSecurityToGroupTable, for the user "u". */
const cell = (column) => `1.3.6.1.6.3.16.1.2.1.${column}.3.1.117`;
const STORED = ['sysContact.0', 'sysLocation.0', cell(3)];
const CREATE_AND_GO = { oid: cell(5), type: 'Integer32', value: 4 };

const writing = (n) => STORED.map((oid) => ({ oid, type: 'OctetString', value: `${n}` }));

async function kill(master) {
  assert.equal((await master.stop('SIGKILL')).signal, 'SIGKILL', `the master ended by itself:\n${master.output()}`);
}

/** Kills the master during a stream of sets of three stored objects, and in every fourth round during its start too. */
export async function crashes(rounds) {
  const home = makeHome();
  const address = `127.0.0.1:${await freePort('udp')}`;
  const file = join(home, 'agentxd.yaml');
  const communities = { name: 'public', read: 'all', write: 'all' };
  writeFileSync(file, JSON.stringify({ listen: address, state: 'state', communities }));
  const start = (ready) => startProcess(process.execPath, [CLI, 'run', '--config', file], { ready });

  let [acknowledged, boots, unacknowledged, startMs] = [0, 0, 0, 0];
  for (let round = 0; round <= rounds; round++) {
    if (round % 4 === 3) {
      const doomed = await start();
      await sleep(startMs * (0.7 + randomInt(30) / 100));
      await kill(doomed);
    }
    const startedAt = performance.now();
    const master = await start('"msg":"ready"');
    startMs = performance.now() - startedAt;
    const manager = createManager({ address, community: 'public', timeout: 20, retries: 0 });
    if (round === 0) await manager.set([...writing(0), CREATE_AND_GO]);

    const [counted, ...readings] = await manager.get(['snmpEngineBoots.0', ...STORED]);
    const [found, ...others] = readings.map(({ value }) => Number(Buffer.from(value).toString()));
    assert(counted.value > boots, `round ${round}: snmpEngineBoots went from ${boots} to ${counted.value}`);
    assert.deepEqual(others, [found, found], `round ${round}: a set was kept in part`);
    assert(
      [0, 1].includes(found - acknowledged),
      `round ${round}: ${acknowledged} was acknowledged, ${found} is stored`,
    );
    unacknowledged += found - acknowledged;
    [acknowledged, boots] = [found, counted.value];

    const stream = (async () => {
      for (; ; acknowledged++) await manager.set(writing(acknowledged + 1));
    })().catch((error) => assert.equal(error.code, 'closed'));
    await sleep(randomInt(20, 80));
    await kill(master);
    manager.close();
    await stream;
  }
  removeHome(home);
  console.log(`${rounds} kills in ${acknowledged} sets, of which ${unacknowledged} were stored and not yet answered`);
  console.log(`snmpEngineBoots rose at every start, to ${boots}`);
  assert(acknowledged > unacknowledged, 'no set was acknowledged, so none could be lost');
}
