import { installPeers } from './install.js';

// Ahead of the tests, so that a first download counts against no test's timeout.
export function setup() {
  installPeers();
}
