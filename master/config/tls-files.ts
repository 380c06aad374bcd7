import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { Refusal, refusal } from './faults.js';
import type { Place, Reader } from './reader.js';
import { path } from './scalars.js';
import { readTextFile } from './text-file.js';
import type { Value } from './yaml-tree.js';

// Room for a system's whole bundle of authorities.
const FILE_LIMITS = { maxKibibytes: 1024 };

export type Certificates = readonly [X509Certificate, ...X509Certificate[]];

/** The certificates in a PEM file, in order. Anything else in it is passed over. */
export const certificates: Reader<Certificates> = async (value, place) => {
  const blocks = (await readPem(value, place)).match(/-----BEGIN CERTIFICATE-----[^-]*(?:-----END CERTIFICATE-----)?/g);
  const [first, ...others] = (blocks ?? []).map((block, i) => {
    try {
      return new X509Certificate(block);
    } catch {
      throw refusal(value.line, `certificate ${i + 1} in ${place.subject} is damaged; copy the file again`);
    }
  });
  if (first) return [first, ...others];
  throw refusal(value.line, `${place.subject} holds no certificate; name a PEM file with "BEGIN CERTIFICATE"`);
};

export const privateKey: Reader<KeyObject> = async (value, place) => {
  const text = await readPem(value, place);
  // OpenSSL would ask for the passphrase on the terminal.
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(text)) {
    throw refusal(value.line, `${place.subject} has a passphrase; remove it with "openssl pkey"`);
  }
  try {
    return createPrivateKey(text);
  } catch {
    throw refusal(value.line, `${place.subject} holds no usable key; name a PEM file with "BEGIN PRIVATE KEY"`);
  }
};

/** No fault shows the path, which is the key itself if that was pasted in its place. */
async function readPem(value: Value, place: Place): Promise<string> {
  if (value.kind === 'text' && value.text.includes('-----BEGIN')) {
    throw refusal(value.line, `${place.subject} holds PEM text; save that in a file, and write the file's path`);
  }
  const file = await path(value, place);
  try {
    // Files that were joined have their byte-order marks in the middle.
    return (await readTextFile(file, FILE_LIMITS)).replace(/^[ \t\ufeff]+/gm, '');
  } catch (error) {
    throw error instanceof Refusal ? refusal(value.line, `${place.subject}: ${error.message}`) : error;
  }
}

/** What is wrong with a certificate's dates today, if anything. */
export function dateFault({ validFrom, validTo }: X509Certificate): string | undefined {
  const [from, to] = [new Date(validFrom), new Date(validTo)];
  if (Date.now() > to.getTime()) return `expired at ${to.toISOString()}; renew it`;
  return Date.now() < from.getTime() ? `is not valid until ${from.toISOString()}; check the clock` : undefined;
}
