// Opens sockets of every kind on the agent's host, and makes some traffic of each protocol for the counters.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const hasIpv6 = process.argv[2] === 'ipv6';

const listen = (port, host) => once(createServer().listen(port, host), 'listening');
const dial = (port, host) => once(connect(port, host), 'connect');

async function bind(type, port, host) {
  const socket = createSocket(type);
  await once(socket.bind(port, host), 'listening');
  return socket;
}

/** Three datagrams that arrive, of which one is fragmented, and one that ICMP refuses. */
async function exchange(type, host, port) {
  const server = await bind(type, port);
  const client = await bind(type, port + 100, host);
  client.connect(port, host);
  await once(client, 'connect');
  for (const size of [1, 100, 3000]) {
    client.send(Buffer.alloc(size));
    await once(server, 'message');
  }
  const refused = await bind(type, port + 200, host);
  refused.connect(9, host, () => refused.send('anyone?'));
  await once(refused, 'error');
}

await listen(1001, '0.0.0.0');
await listen(1002, '127.0.0.1');
await dial(1001, '192.0.2.1');
await exchange('udp4', '127.0.0.1', 2001);
if (hasIpv6) {
  await listen(1003, '::');
  await listen(1004, 'fe80::1%eth0');
  await dial(1003, '::1');
  await dial(1003, '127.0.0.1');
  await bind('udp6', 2003, 'fe80::1%eth0');
  await exchange('udp6', '::1', 2002);
}
console.log('ready');
