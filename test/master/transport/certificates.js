import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// `openssl ca` is the one command that every release lets choose both dates.
const CONFIG = `[req]
distinguished_name = names
[names]
[ca]
default_ca = authority
[authority]
database = index
new_certs_dir = .
rand_serial = yes
unique_subject = no
default_md = sha256
copy_extensions = copy
policy = policy
[policy]
commonName = supplied
`;

export const EXPIRED = { from: '20200101000000Z', to: '20210101000000Z' };
export const FUTURE = { from: '20900101000000Z' };

/**
 * Makes certificates in `folder`. Each is `{ files, cert, key, fingerprint }`, with the paths in `files`.
 * One without an `issuer` is an authority.
 */
export function certificateMaker(folder) {
  writeFileSync(join(folder, 'openssl.cnf'), CONFIG);
  writeFileSync(join(folder, 'index'), '');
  const openssl = (command, ...args) =>
    execFileSync('openssl', [command, '-config', 'openssl.cnf', ...args.flat()], { cwd: folder, stdio: 'pipe' });
  let count = 0;

  return (commonName, { issuer, names, usage, rsaBits, from = '20200101000000Z', to = '20990101000000Z' } = {}) => {
    const [cert, key, request] = ['crt', 'key', 'csr'].map((kind) => join(folder, `${count}.${kind}`));
    count++;
    const extensions = [
      `basicConstraints=CA:${issuer ? 'FALSE' : 'TRUE'}`,
      names && `subjectAltName=${names}`,
      usage && `extendedKeyUsage=${usage}`,
    ].flatMap((extension) => (extension ? ['-addext', extension] : []));
    const kind = rsaBits ? [`rsa:${rsaBits}`] : ['ec', '-pkeyopt', 'ec_paramgen_curve:P-256'];
    openssl(
      'req',
      ['-newkey', ...kind],
      '-nodes',
      ['-keyout', key, '-out', request],
      ['-subj', `/CN=${commonName}`],
      extensions,
    );
    const signer = issuer ? ['-cert', issuer.files.cert, '-keyfile', issuer.files.key] : ['-selfsign', '-keyfile', key];
    openssl('ca', '-batch', '-notext', signer, ['-in', request, '-out', cert], ['-startdate', from, '-enddate', to]);
    const pem = { cert: readFileSync(cert, 'utf8'), key: readFileSync(key, 'utf8') };
    return { ...pem, files: { cert, key }, fingerprint: new X509Certificate(pem.cert).fingerprint256 };
  };
}
