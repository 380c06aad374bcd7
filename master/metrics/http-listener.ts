import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { describeError } from '../../sdk/objects/log.js';
import type { ListenConfig } from '../config/transport-model.js';
import { listenError } from '../listen-error.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Binder } from '../transport/bind.js';
import { resolveHost } from '../transport/host.js';
import { familyOf, formatListen, type Listener } from '../transport/listener.js';

const MAX_CONNECTIONS = 64;
const MAX_HEADER_BYTES = 16 * 1024;
/** For the request and the response together. Prometheus gives up after as long, by default. */
const CONNECTION_MS = 10_000;

export interface Page {
  readonly status: number;
  readonly body: string;
  readonly type?: string;
}

export interface HttpTerms {
  readonly binder: Binder;
  readonly faults: ThrottledLog;
  /** While this says no, connections are closed unread. */
  isServing(): boolean;
  page(path: string, query: URLSearchParams): Promise<Page>;
}

/** Serves one GET or HEAD on each connection. Throws an OperatorError if the address cannot be had. */
export async function listenHttp(config: ListenConfig, terms: HttpTerms): Promise<Listener> {
  const warn = (error: unknown) => terms.faults.warn(`${formatListen(config)}: ${describeError(error)}`);
  const server = await resolveHost(config.host, familyOf(config))
    .then((address) => terms.binder.tcp({ address, port: config.port }))
    .catch((error) => {
      throw listenError(config.origin, formatListen(config), error);
    });

  const http = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, async (request, response) => {
    const page = await pageFor(request, terms).catch((error) => {
      warn(error);
      return { status: 500, body: 'The page could not be made; see the log.\n' };
    });
    send(response, page);
  });
  http.maxRequestsPerSocket = 1;

  const sockets = new Set<Socket>();
  server.on('error', warn);
  server.on('connection', (socket) => {
    if (!terms.isServing()) return void socket.destroy();
    // The oldest gives way, so that clients that say nothing cannot keep a scraper out.
    const [oldest] = sockets;
    if (oldest && sockets.size >= MAX_CONNECTIONS && sockets.delete(oldest)) oldest.destroy();
    sockets.add(socket);
    const deadline = setTimeout(() => socket.destroy(), CONNECTION_MS);
    socket.once('close', () => {
      clearTimeout(deadline);
      sockets.delete(socket);
    });
    http.emit('connection', socket);
  });
  return {
    async close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

async function pageFor({ method, url = '' }: IncomingMessage, terms: HttpTerms): Promise<Page> {
  if (method !== 'GET' && method !== 'HEAD') return { status: 405, body: 'Only GET and HEAD are served.\n' };
  // RFC 9112 3.2.2: a target may come with its scheme and host.
  const [, path = '', query] = /^(?:https?:\/\/[^/?]*)?([^?]*?)\/?(?:\?(.*))?$/is.exec(url) ?? [];
  return terms.page(path, new URLSearchParams(query));
}

function send(response: ServerResponse, { status, body, type = 'text/plain; charset=utf-8' }: Page): void {
  response.writeHead(status, {
    'Content-Type': type,
    'Content-Length': Buffer.byteLength(body),
    'Cache-Control': 'no-store',
    Allow: 'GET, HEAD',
    Connection: 'close',
  });
  response.end(body);
}
