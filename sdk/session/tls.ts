import type { Socket } from 'node:net';
import { checkKeys } from '../objects/declaration.js';

/** The contents of PEM files. */
export interface TlsSettings {
  /** The authority that signed the master's certificate. No other is trusted. */
  readonly ca: string | Buffer;
  /** This subagent's certificate, followed by any intermediate ones. */
  readonly cert: string | Buffer;
  readonly key: string | Buffer;
}

const KEYS = ['ca', 'cert', 'key'] as const;

/** Throws a TypeError, which never shows a value. */
export function checkTlsSettings(transport: string, settings: TlsSettings | undefined): void {
  if (transport !== 'tls' && settings) throw new TypeError('"tls" applies only to a tls: master');
  if (transport !== 'tls') return;
  if (!settings) throw new TypeError('a tls: master needs "tls: { ca, cert, key }"');
  checkKeys(settings, KEYS);
  // Node passes over a `ca` that is only a path, and trusts the public authorities if there is none.
  const bad = KEYS.find((key) => !String(settings[key]).includes('-----BEGIN'));
  if (bad) throw new TypeError(`"tls.${bad}" must be PEM text, as a string or a Buffer; read the file first`);
}

/** Gives a function that starts a connection, which emits 'secureConnect' once the master is verified. */
export async function tlsOpener(host: string, port: number, settings: TlsSettings): Promise<() => Socket> {
  const { connect, createSecureContext } = await import('node:tls');
  try {
    const secureContext = createSecureContext({ ...settings, minVersion: 'TLSv1.2' });
    return () => {
      // Spelled out, so that NODE_TLS_REJECT_UNAUTHORIZED has no say.
      const socket = connect({ host, port, secureContext, rejectUnauthorized: true }).setNoDelay();
      // After a bad record Node only reports the error, and leaves the dead connection open.
      return socket.on('error', () => socket.destroy());
    };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new TypeError(`connect: "tls.key" and "tls.cert" cannot be used (${code}); check that they belong together`);
  }
}
