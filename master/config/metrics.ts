import { quote } from './faults.js';
import { parseEndpoint } from './listen.js';
import { originOf, type Reader } from './reader.js';
import { parsed } from './scalars.js';
import { section } from './section.js';
import type { ListenConfig } from './transport-model.js';

const DEFAULT_PORT = 9161;
const EXAMPLE = `tcp:127.0.0.1:${DEFAULT_PORT}`;

const endpoint = parsed((text) => {
  if (/^(udp6?|unix|tls|https?)(:|$)/i.test(text))
    throw new RangeError(`${quote(text)} is not an address for metrics; write tcp:HOST:PORT, as in ${EXAMPLE}`);
  if (/^(true|false|yes|no|on|off)$/i.test(text))
    throw new RangeError(
      `the metrics need an address; write one such as ${EXAMPLE}, or remove the key to turn them off`,
    );
  // The endpoint has no authentication, so a port by itself does not open it to the network.
  const address = text.replace(/^(tcp(6)?:)?(?=\d+$)/i, (_all, _prefix, six) => (six ? '[::1]:' : '127.0.0.1:'));
  return parseEndpoint(/^tcp6?(:|$)/i.test(address) ? address : `tcp:${address}`, DEFAULT_PORT, 'listen on');
});

const listen: Reader<ListenConfig> = async (value, place) => ({
  ...(await endpoint(value, place)),
  origin: originOf(value, place),
});

export const metrics = section({ listen }, { required: { listen: EXAMPLE }, shorthand: 'listen' });
