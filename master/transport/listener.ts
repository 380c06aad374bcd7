import type { ListenConfig } from '../config/transport-model.js';
import type { Sender } from '../message/incoming.js';

export interface Listener {
  close(): Promise<void>;
}

/** Takes one whole SNMP message, or the bytes that should have been one. */
export type Receive = (message: Buffer, sender: Sender) => void;

export function formatListen({ transport, host, port }: Omit<ListenConfig, 'origin'>): string {
  return `${transport}:${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function familyOf({ transport }: ListenConfig): 4 | 6 {
  return transport.endsWith('6') ? 6 : 4;
}
