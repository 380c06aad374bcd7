/** Where an AgentX master listens (RFC 2741 8). */
export type AgentxAddress =
  | { readonly transport: 'unix'; readonly path: string }
  | { readonly transport: 'tcp' | 'tls'; readonly host: string; readonly port: number };

export const DEFAULT_MASTER = 'unix:/var/agentx/master';
/** In bytes. Node cuts a longer path short without a word. */
export const MAX_SOCKET_PATH = process.platform === 'linux' ? 107 : 103;
const DEFAULT_PORT = 705;

/** Reads `unix:PATH`, a bare absolute path, `tcp:HOST[:PORT]` or `tls:HOST[:PORT]`. Throws a RangeError that shows the forms. */
export function parseAgentxAddress(text: string): AgentxAddress {
  const path = /^unix:(.+)$/i.exec(text)?.[1] ?? (text.startsWith('/') ? text : undefined);
  if (path) return { transport: 'unix', path };

  const [, scheme, bracketed, plain, digits] = /^(tcp6?|tls):(?:\[([^\]]+)\]|([^:\s]+))(?::(\d+))?$/i.exec(text) ?? [];
  // Net-SNMP reads `tcp:705` as a port of this host.
  const portOnly = digits === undefined && /^\d+$/.test(plain ?? '');
  const host = portOnly ? '127.0.0.1' : (bracketed ?? plain);
  const port = Number(portOnly ? plain : (digits ?? DEFAULT_PORT));
  if (!host || port < 1 || port > 65535) {
    throw new RangeError(
      `${JSON.stringify(text)} is not an AgentX address: write unix:PATH, tcp:HOST:PORT or tls:HOST:PORT, with a port from 1 to 65535`,
    );
  }
  return { transport: scheme?.toLowerCase() === 'tls' ? 'tls' : 'tcp', host, port };
}

export function formatAgentxAddress(address: AgentxAddress): string {
  if (address.transport === 'unix') return `unix:${address.path}`;
  return `${address.transport}:${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
}
