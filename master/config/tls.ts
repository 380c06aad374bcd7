import type { KeyObject } from 'node:crypto';
import { formatOid, type Oid } from '../../sdk/smi/oid.js';
import { quote, Refusal, refusal } from './faults.js';
import { oid } from './oids.js';
import { list, optional, originOf, type Place } from './reader.js';
import { parsed } from './scalars.js';
import { findEntry, refusalAt, section } from './section.js';
import { type Certificates, certificates, dateFault, privateKey } from './tls-files.js';
import type { TlsClientConfig, TlsConfig } from './transport-model.js';
import type { Value } from './yaml-tree.js';

type Client = TlsClientConfig & { readonly line: number };

interface Written {
  readonly cert?: Certificates;
  readonly key?: KeyObject;
  readonly ca?: Certificates;
  readonly clients?: readonly Client[];
  readonly allow?: readonly Oid[];
}

const clientFields = section(
  { name: optional(parsed(parseName)), fingerprint: optional(parsed(parseFingerprint)), allow: list(oid) },
  { shorthand: 'name' },
);

/** The keys of an AgentX socket that only TLS has. */
export const TLS_FIELDS = {
  cert: optional(certificates),
  key: optional(privateKey),
  ca: optional(certificates),
  clients: list(readClient, {
    ifEmpty: '"clients" is empty; list some, or remove it to accept every certificate that "ca" has signed',
    identify: ({ name, fingerprint }) => name?.toLowerCase() ?? fingerprint ?? '',
  }),
};

const PURPOSES = {
  cert: "the master's certificate",
  key: "the master's private key",
  ca: "the authority that signs subagents' certificates",
};

/** Checks the keys of the socket `value` against each other. */
export async function tlsConfig(written: Written, value: Value, place: Place): Promise<TlsConfig> {
  const { cert, key, ca, clients, allow } = written;
  if (!cert || !key || !ca) {
    const missing = Object.entries(PURPOSES).filter(([name]) => !(name in written));
    const message = ([name, purpose]: string[]) => `"${name}" is missing; name the PEM file of ${purpose}`;
    throw new Refusal(missing.map((each) => ({ line: value.line, message: message(each) })));
  }
  if (!cert[0].checkPrivateKey(key)) {
    throw refusalAt(
      value,
      'key',
      '"key" does not match the first certificate in "cert"; name the key that it was made for',
    );
  }
  if (allow) refuseWidening(clients ?? [], allow);

  const pem = { cert: cert.join(''), key: String(key.export({ type: 'pkcs8', format: 'pem' })), ca: ca.join('') };
  const { createSecureContext } = await import('node:tls');
  try {
    createSecureContext(pem);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw refusalAt(value, 'cert', `OpenSSL refuses "cert" (${code}); issue one with a stronger key and signature`);
  }

  // A bundle of authorities may well keep some that have expired.
  const faults = { cert: cert.map(dateFault).find(Boolean), ca: ca.every(dateFault) && dateFault(ca[0]) };
  const dateFaults = Object.entries(faults)
    .filter(([, fault]) => fault)
    .map(
      ([name, fault]) => `${originOf(findEntry(value, name) ?? value, place)}: the certificate in "${name}" ${fault}`,
    );
  return { ...pem, dateFaults, ...(clients && { clients: clients.map(({ line: _, ...client }) => client) }) };
}

function refuseWidening(clients: readonly Client[], roots: readonly Oid[]): void {
  const faults = clients.flatMap(({ allow = [], line }) =>
    allow
      .filter((subtree) => !roots.some((root) => root.every((subid, i) => subid === subtree[i])))
      .map((subtree) => ({
        line,
        message: `${formatOid(subtree)} is outside the socket's "allow", which a client's can only narrow; change one of the two`,
      })),
  );
  if (faults.length > 0) throw new Refusal(faults);
}

async function readClient(value: Value, place: Place): Promise<Client> {
  const client = await clientFields(value, place);
  if ('name' in client !== 'fingerprint' in client) return { ...client, line: value.line };
  throw refusal(value.line, 'a client needs exactly one of "name" and "fingerprint"; write one');
}

function parseName(name: string): string {
  // OpenSSL would take a leading dot for every name below it.
  if (/^[^.*\p{Cc}][^*\p{Cc}]*$/u.test(name)) return name;
  throw new RangeError(`"name" cannot be ${quote(name)}; write one whole name, without wildcards`);
}

/** In the form that Node and OpenSSL print. */
function parseFingerprint(text: string): string {
  const digits = text.replace(/^sha-?256(?: fingerprint=|:)/i, '').replaceAll(':', '');
  if (/^[\da-f]{64}$/i.test(digits)) return digits.toUpperCase().replace(/..(?!$)/g, '$&:');
  throw new RangeError(
    '"fingerprint" is not a SHA-256 digest; write what "openssl x509 -noout -fingerprint -sha256" prints',
  );
}
