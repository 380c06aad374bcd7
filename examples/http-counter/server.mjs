// An HTTP server that reports its own requests over SNMP. It serves HTTP whether or not the master is up.
//
//   npx agentxd run --config examples/http-counter/agentxd.yaml &
//   node examples/http-counter/server.mjs &
//   curl http://127.0.0.1:8080/
//   snmpwalk -v2c -c public 127.0.0.1:1161 1.3.6.1.4.1.32473.3
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, defineSubagent } from 'agentxd/sdk';

const { PORT = '8080', AGENTX_MASTER = 'tcp:127.0.0.1:7705' } = process.env;

let requests = 0n;
const server = createServer((_request, response) => {
  requests++;
  response.end('Hello\n');
});

const statistics = defineSubagent({
  name: 'http-counter',
  setup(agent) {
    agent.scalar('1.3.6.1.4.1.32473.3.1', { type: 'Counter64', get: () => requests });
  },
});

const session = await connect(statistics, { master: AGENTX_MASTER });
process.once('SIGTERM', () => {
  server.close();
  session.close();
});

await once(server.listen(Number(PORT), '127.0.0.1'), 'listening');
console.log(`Listening on http://127.0.0.1:${server.address().port}/`);
