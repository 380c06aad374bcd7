// node crowd.js MASTER SESSIONS REGIONS: opens sessions that have so many regions each, and prints the time it took.
import { once } from 'node:events';
import { connect } from 'agentxd/sdk';

const master = process.argv[2];
const [sessions, regions] = process.argv.slice(3).map(Number);

/** A session opens even if its regions are refused, and the figures would then be for a smaller crowd. */
function warn(message) {
  console.error(message);
  if (message.startsWith('cannot register')) process.exit(1);
}
const log = { debug() {}, info() {}, warn, error: warn };

async function join(_, session) {
  function setup(agent) {
    // Beside the objects that are read, so that they share the widest level of the registry.
    for (let i = 0; i < regions; i++)
      agent.scalar(`1.3.6.1.4.1.32473.${10 + session * regions + i}`, { type: 'Integer32', get: () => i });
  }
  const joined = await connect({ name: `crowd ${session}`, setup }, { master, log });
  while (joined.state !== 'open') await once(joined, 'state');
}

const startedAt = performance.now();
await Promise.all(Array.from({ length: sessions }, join));
console.log(`ready after ${performance.now() - startedAt} ms`);
