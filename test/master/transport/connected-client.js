// Usage: ADDRESS PORT HEX. Prints the reply in hex. The socket is connected, so a reply from another address is lost.
import { createSocket } from 'node:dgram';

const [address, port, request] = process.argv.slice(2);
const socket = createSocket(address.includes(':') ? 'udp6' : 'udp4');
const send = () => socket.send(Buffer.from(request, 'hex'));

// Nothing may listen yet.
socket.on('error', () => {});
socket.on('message', (reply) => process.stdout.write(reply.toString('hex'), () => process.exit()));
socket.connect(Number(port), address, () => {
  send();
  setInterval(send, 100);
});
setTimeout(() => {
  console.error(`no reply from ${address}`);
  process.exit(1);
}, 15_000);
