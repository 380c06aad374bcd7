import { rm } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { describeError } from '../../sdk/objects/log.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Master } from '../master.js';
import { OperatorError } from '../operator-error.js';
import { listenInFolder } from '../state/folder-socket.js';
import type { Listener } from '../transport/listener.js';
import { encode, MAX_REQUEST_BYTES, SOCKET_NAME } from './protocol.js';

const MAX_CONNECTIONS = 64;
/** For a client to send its request, and again to take its reply. */
const PATIENCE_MS = 10_000;

/** The master must hold the folder's lock. Nothing is read before `started` has resolved, and so not as root. */
export async function listenControl(folder: string, started: Promise<Master>, faults: ThrottledLog): Promise<Listener> {
  const path = join(folder, SOCKET_NAME);
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true, pauseOnConnect: true }, async (socket) => {
    sockets.add(socket);
    socket.on('error', () => {}).once('close', () => sockets.delete(socket));
    await serve(socket, await started);
  });
  server.maxConnections = MAX_CONNECTIONS;
  await listenInFolder(server, folder, SOCKET_NAME).catch((error) => {
    server.close();
    throw new OperatorError(`cannot make the control socket ${path}: ${describeError(error)}`);
  });
  server.on('error', (error) => faults.warn(`${path}: ${error.message}`));
  return {
    async close() {
      server.close();
      for (const socket of sockets) socket.destroy();
      await rm(path, { force: true }).catch(() => {});
    },
  };
}

async function serve(socket: Socket, master: Master): Promise<void> {
  const giveUp = () => {
    const timer = setTimeout(() => socket.destroy(), PATIENCE_MS).unref();
    socket.once('close', () => clearTimeout(timer));
    return timer;
  };
  const timer = giveUp();
  const request = await readRequest(socket);
  clearTimeout(timer);
  if (!request) return;
  socket.end(await replyTo(request, master));
  giveUp();
}

/** The commands are loaded on first use. By then their files may have been replaced, or be closed to `runAs`. */
async function replyTo(request: Buffer, master: Master): Promise<Buffer> {
  try {
    const { answer } = await import('./commands.js');
    return encode(await answer(request, master));
  } catch (error) {
    const fix = "let its user read agentxd's files, and restart it";
    return encode({ error: `agentxd: the master cannot answer: ${describeError(error)}; ${fix}` });
  }
}

function readRequest(socket: Socket): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    socket.on('data', (chunk) => (socket.bytesRead > MAX_REQUEST_BYTES ? socket.destroy() : chunks.push(chunk)));
    socket.once('end', () => resolve(Buffer.concat(chunks))).once('close', () => resolve(undefined));
    socket.resume();
  });
}
