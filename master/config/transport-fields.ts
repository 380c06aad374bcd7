import { agentx } from './agentx.js';
import { listen } from './listen.js';

/** The top-level keys that fill a TransportConfig. */
export const TRANSPORT_FIELDS = { listen, agentx };

/** For the keys that a file leaves out. */
export const TRANSPORT_DEFAULTS = { agentx: [] };
