/** A password of 8 bytes or more, or a key that is localised for the authoritative engine. */
type Secret = { readonly password: string } | { readonly key: Uint8Array | string };

/**
 * An SNMPv3 user. Its security level is the highest that it has secrets for.
 *
 * @example
 * { name: 'ops', auth: { protocol: 'sha256', password }, priv: { protocol: 'aes128', password } }
 */
export interface User {
  readonly name: string;
  readonly auth?: Secret & { readonly protocol: 'md5' | 'sha1' | 'sha224' | 'sha256' | 'sha384' | 'sha512' };
  readonly priv?: Secret & {
    readonly protocol: 'des' | 'aes128' | 'aes192' | 'aes256' | 'aes192-cisco' | 'aes256-cisco';
  };
}

interface PeerOptions {
  /** `HOST[:PORT]`, `tcp:HOST:PORT` or `udp6:[ADDRESS]:PORT`. The default port is 161, and 162 for notifications. */
  readonly address: string;
  /** Seconds for each attempt, from 0.01 to 3600. Default: 1. */
  readonly timeout?: number;
  /** Attempts after the first. Default: 5. */
  readonly retries?: number;
}

interface CommunityOptions extends PeerOptions {
  /** Default: v2c. */
  readonly version?: 'v1' | 'v2c';
  readonly community: string;
  readonly user?: never;
}

interface UserOptions extends PeerOptions {
  readonly version?: 'v3';
  readonly user: User;
  readonly community?: never;
  readonly context?: string;
  /** Bytes or hex. Default: the authoritative engine's ID. */
  readonly contextEngineId?: Uint8Array | string;
  /** The authoritative engine, as bytes or hex: the peer (default: discovered), or for traps this side (default: random). */
  readonly engineId?: Uint8Array | string;
}

/** Where an agent is, and who asks it. */
export type ManagerOptions = CommunityOptions | UserOptions;

/** Where to receive notifications, and from whom. At least one community or user is needed. */
export interface ListenOptions {
  /** Such as `udp:0.0.0.0:162` or `tcp:127.0.0.1:1162`. The default port is 162. */
  readonly address: string | readonly string[];
  readonly communities?: readonly string[];
  readonly users?: readonly User[];
  /** The engine that SNMPv3 informs are addressed to, as bytes or hex. Default: random. */
  readonly engineId?: Uint8Array | string;
  /** How many notifications may wait to be read before further ones are dropped. Default: 1024. */
  readonly queue?: number;
  /** Told why messages are refused or dropped, at a limited rate. */
  readonly onWarning?: (message: string) => void;
  /** Closes the receiver, and makes its iterator throw the reason. */
  readonly signal?: AbortSignal;
}
