import { installPeers } from './install.js';

// Ahead of the tests, so that a first download counts against no test's timeout.
export function setup() {
  installPeers();
  // With this variable Node takes twice as long to start, and only npm has a use for it.
  if (process.env.NODE_EXTRA_CA_CERTS) process.env.CA_CERTS_FOR_NPM = process.env.NODE_EXTRA_CA_CERTS;
  delete process.env.NODE_EXTRA_CA_CERTS;
}
