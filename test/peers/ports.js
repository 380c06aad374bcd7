import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the ports that the system gives to sockets which ask for none, so that no client takes one by chance.
const FIRST_PORT = 20_000;
const BLOCKS = 480;
const BLOCK_SIZE = 25;

const ports = ownPorts();

/** A free loopback port, which no other test is given while this process lives. */
export async function freePort(transport) {
  for (;;) {
    const { value: port, done } = await ports.next();
    if (done) throw new Error(`no port from ${FIRST_PORT} on is free`);
    const probe = await bind(transport, port);
    if (!probe) continue;
    await new Promise((resolve) => probe.close(resolve));
    return port;
  }
}

/** A block belongs to the process that holds its first port. */
async function* ownPorts() {
  const start = randomInt(BLOCKS);
  for (let step = 0; step < BLOCKS; step++) {
    const first = FIRST_PORT + ((start + step) % BLOCKS) * BLOCK_SIZE;
    const claim = await bind('udp', first);
    if (!claim) continue;
    claim.unref();
    for (let port = first + 1; port < first + BLOCK_SIZE; port++) yield port;
  }
}

/** Resolves to the socket, or to nothing if the port is taken. */
async function bind(transport, port) {
  const socket =
    transport === 'tcp' ? createServer().listen(port, '127.0.0.1') : createSocket('udp4').bind(port, '127.0.0.1');
  try {
    await once(socket, 'listening');
    return socket;
  } catch (error) {
    socket.close();
    if (error.code !== 'EADDRINUSE') throw error;
  }
}
