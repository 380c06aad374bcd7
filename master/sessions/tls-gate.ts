import { constants, type X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import { createServer, type SecureContextOptions, type Server, type TLSSocket } from 'node:tls';
import type { TlsClientConfig, TlsConfig } from '../config/transport-model.js';

export const HANDSHAKE_MS = 10_000;
export const MAX_HANDSHAKES = 128;

const UNKNOWN_ISSUER = 'its certificate is not signed by an authority in "ca"';
const LEFT = 'it left during the handshake; check that it trusts "cert" for the name that it dials';

/** By OpenSSL's code. */
const CAUSES: Readonly<Record<string, string>> = {
  ECONNRESET: LEFT,
  CERT_HAS_EXPIRED: 'its certificate has expired',
  CERT_NOT_YET_VALID: 'its certificate is not valid yet; check both clocks',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNKNOWN_ISSUER,
  SELF_SIGNED_CERT_IN_CHAIN: UNKNOWN_ISSUER,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNKNOWN_ISSUER,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNKNOWN_ISSUER,
  INVALID_PURPOSE: 'its certificate is not for clients; issue one with the extended key usage clientAuth',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak TLS; give the subagent a tls: address',
  ERR_SSL_UNSUPPORTED_PROTOCOL: 'its version of TLS is older than 1.2',
};

export interface GateListener {
  /** `standing` gives its entry in the settings of the time, which is empty without a list; or none if it is out. */
  admit(socket: TLSSocket, standing: () => TlsClientConfig | undefined): void;
  refused(address: string, cause: string): void;
}

interface Handshake {
  readonly socket: Socket;
  readonly address: string;
  readonly timer: NodeJS.Timeout;
}

/** Lets a TCP connection through once it has completed TLS with a certificate that the configuration accepts. */
export class TlsGate {
  readonly #server: Server;
  readonly #listener: GateListener;
  #config: TlsConfig;
  /** Oldest first. Node does not say which connection a TLS socket wraps, so they are found by their endpoints. */
  readonly #handshakes = new Map<string, Handshake>();

  constructor(config: TlsConfig, listener: GateListener) {
    this.#config = config;
    this.#listener = listener;
    this.#server = createServer({
      ...contextOf(config),
      requestCert: true,
      // Node would close without telling why. #judge refuses instead, before anything is read.
      rejectUnauthorized: false,
    });
    this.#server.on('secureConnection', (socket) => this.#judge(socket));
    this.#server.on('tlsClientError', ({ code = '' }: NodeJS.ErrnoException, socket) =>
      this.#refuse(socket, CAUSES[code] ?? `the handshake failed (${code})`),
    );
  }

  update(config: TlsConfig): void {
    // These would end under the authorities that they began with.
    if (config.ca !== this.#config.ca) this.close();
    this.#config = config;
    this.#server.setSecureContext(contextOf(config));
  }

  accept(socket: Socket): void {
    const { remoteAddress: address } = socket;
    if (!address) {
      socket.destroy();
      return;
    }
    // The oldest gives way, or a few silent connections would lock every subagent out.
    const [oldest = ''] = this.#handshakes.keys();
    if (this.#handshakes.size >= MAX_HANDSHAKES)
      this.#abandon(oldest, `${MAX_HANDSHAKES} newer handshakes are waiting`);

    const key = endpointsOf(socket);
    this.#abandon(key, 'it connected again');
    // Node's own limit is on silence, which a trickle of bytes defeats.
    const late = `it did not complete the handshake within ${HANDSHAKE_MS / 1000} s`;
    this.#handshakes.set(key, { socket, address, timer: setTimeout(() => this.#abandon(key, late), HANDSHAKE_MS) });
    socket.once('close', () => {
      if (this.#handshakes.get(key)?.socket === socket) this.#abandon(key, LEFT);
    });
    this.#server.emit('connection', socket);
  }

  close(): void {
    for (const key of this.#handshakes.keys()) this.#finish(key)?.socket.destroy();
  }

  #judge(socket: TLSSocket): void {
    const certificate = socket.getPeerX509Certificate();
    if (!certificate) this.#refuse(socket, 'it sent no certificate');
    else if (!socket.authorized) {
      const code = String(socket.authorizationError);
      this.#refuse(socket, CAUSES[code] ?? `its certificate is not valid (${code})`);
    } else if (!this.#entryOf(certificate))
      this.#refuse(socket, `no entry of "clients" matches ${describe(certificate)}`);
    else if (!this.#finish(endpointsOf(socket))) socket.destroy();
    else {
      // After a bad record Node only reports the error, and leaves the dead connection open.
      socket.on('error', () => socket.destroy());
      const { ca } = this.#config;
      // Which authority vouched for it is not known. If it is still there, the subagent comes back at once.
      this.#listener.admit(socket, () => (hasAll(this.#config.ca, ca) ? this.#entryOf(certificate) : undefined));
    }
  }

  #entryOf(certificate: X509Certificate): TlsClientConfig | undefined {
    const { clients } = this.#config;
    return clients ? clients.find((each) => matches(certificate, each)) : {};
  }

  /** Closes the TLS socket and not the one below it: from within OpenSSL's callback, that crashes Node 20. */
  #refuse(socket: TLSSocket, cause: string): void {
    const handshake = this.#finish(endpointsOf(socket));
    if (handshake) this.#listener.refused(handshake.address, cause);
    socket.destroy();
  }

  #abandon(key: string, cause: string): void {
    const handshake = this.#finish(key);
    if (handshake) this.#listener.refused(handshake.address, cause);
    handshake?.socket.destroy();
  }

  #finish(key: string): Handshake | undefined {
    const handshake = this.#handshakes.get(key);
    this.#handshakes.delete(key);
    clearTimeout(handshake?.timer);
    return handshake;
  }
}

function contextOf({ cert, key, ca }: TlsConfig): SecureContextOptions {
  // A resumed session would not show its certificate again.
  const secureOptions = constants.SSL_OP_NO_TICKET | constants.SSL_OP_NO_RENEGOTIATION;
  return { cert, key, ca, minVersion: 'TLSv1.2', secureOptions };
}

/** Whether one PEM text has every certificate of another. */
function hasAll(text: string, other: string): boolean {
  const blocks = (pem: string): string[] => pem.replace(/\s/g, '').match(/-----BEGIN[^-]*-----[^-]*/g) ?? [];
  const present = new Set(blocks(text));
  return blocks(other).every((block) => present.has(block));
}

function endpointsOf({ remoteAddress, remotePort, localAddress }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`;
}

function matches(certificate: X509Certificate, { name, fingerprint }: TlsClientConfig): boolean {
  if (name === undefined) return certificate.fingerprint256 === fingerprint;
  // 'default' looks at the common name only in a certificate that has no DNS name.
  return certificate.checkHost(name, { subject: 'default', wildcards: false }) !== undefined;
}

function describe({ subjectAltName, subject, fingerprint256 }: X509Certificate): string {
  const names = subjectAltName?.includes('DNS:') ? subjectAltName : (subject ?? '');
  return `${JSON.stringify(names.slice(0, 200))}, fingerprint ${fingerprint256}`;
}
