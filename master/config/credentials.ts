import { isEngineId } from '../security/local-engine.js';
import { AUTH_PROTOCOLS } from '../security/usm/auth-protocols.js';
import { type Credentials, type KeySource, MIN_PASSWORD_BYTES } from '../security/usm/keys.js';
import { PRIV_PROTOCOLS } from '../security/usm/priv-protocols.js';
import { protocolNamed } from '../security/usm/protocol-names.js';
import { quote, refusal } from './faults.js';
import type { Reader } from './reader.js';
import { keyword, parsed } from './scalars.js';
import { secret } from './secret.js';
import { refusalAt, section } from './section.js';
import type { Value } from './yaml-tree.js';

/** `0x` and hex digits, which colons or spaces may part. Undefined if the text is something else. */
export function parseHex(text: string): Buffer | undefined {
  const digits = text.trim().replace(/^0x/i, '').replace(/[:\s]/g, '');
  return /^([\da-f]{2})+$/i.test(digits) ? Buffer.from(digits, 'hex') : undefined;
}

export const engineId: Reader<Buffer> = parsed((text) => {
  const id = parseHex(text);
  if (id && isEngineId(id)) return id;
  throw new RangeError(
    `${quote(text)} is not an engine ID; write 5 to 32 bytes in hex, not all 00 or ff, nor 0x8000000006, such as 0x80007ed90501020304`,
  );
});

const password: Reader<string> = async (value, place) => {
  const text = await secret(1024)(value, place);
  if (Buffer.byteLength(text) >= MIN_PASSWORD_BYTES) return text;
  throw refusal(
    value.line,
    `the password is too short, and managers would refuse it; give it ${MIN_PASSWORD_BYTES} bytes or more`,
  );
};

const key: Reader<Buffer> = async (value, place) => {
  const bytes = parseHex(await secret(1024)(value, place));
  if (bytes) return bytes;
  throw refusal(
    value.line,
    `${place.subject} is not in hex; write a ${place.subject === '"key"' ? 'localised' : 'master'} key as pairs of hex digits, or use "password"`,
  );
};

function keyed<Protocol extends { readonly name: string }>(
  protocols: readonly Protocol[],
  example: string,
): Reader<KeySource & { protocol: Protocol }> {
  const names = protocols.map(({ name }) => name);
  const name: Reader<string> = (value, place) =>
    protocolNamed(protocols, value.kind === 'text' ? value.text : '')?.name ??
    keyword(names, { holdsSecrets: true })(value, place);
  const fields = section(
    { protocol: name, password, key, masterKey: key },
    { required: { protocol: example }, holdsSecrets: true },
  );
  return async (value, place) => {
    const { protocol: written, ...source } = await fields(value, place);
    const protocol = protocols[names.indexOf(written)] as Protocol;
    if (Object.keys(source).length === 1) return { protocol, ...(source as KeySource) };
    throw refusal(value.line, `${place.subject} needs one secret; write "password" or "key"`);
  };
}

export const credentialFields = { auth: keyed(AUTH_PROTOCOLS, 'sha256'), priv: keyed(PRIV_PROTOCOLS, 'aes128') };

/** The rules that span `auth` and `priv`. */
export function checkCredentials({ auth, priv }: Credentials, entry: Value): void {
  if (priv && !auth) throw refusalAt(entry, 'priv', 'SNMPv3 has no privacy without authentication; add "auth"');
  const hashBytes = auth?.protocol.keyBytes ?? 0;
  if (auth && 'key' in auth && auth.key.length !== hashBytes) {
    throw refusalAt(entry, 'auth', `"key" has the wrong size for ${auth.protocol.name}; give it ${hashBytes} bytes`);
  }
  for (const [field, source] of Object.entries({ auth, priv })) {
    if (source && 'masterKey' in source && source.masterKey.length !== hashBytes) {
      throw refusalAt(
        entry,
        field,
        `"masterKey" has the wrong size for ${auth?.protocol.name}; give it ${hashBytes} bytes`,
      );
    }
  }
  // It may be as the hash made it, or already cut or extended for the cipher.
  const sizes = new Set([priv?.protocol.keyBytes, hashBytes]);
  if (priv && 'key' in priv && !sizes.has(priv.key.length)) {
    throw refusalAt(
      entry,
      'priv',
      `"key" has the wrong size for ${priv.protocol.name}; give it ${[...sizes].join(' or ')} bytes`,
    );
  }
}
