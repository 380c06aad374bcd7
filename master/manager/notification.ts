import { formatIpAddress } from '../../sdk/smi/ip-address.js';
import { formatOid, type Oid } from '../../sdk/smi/oid.js';
import type { Incoming } from '../message/incoming.js';
import { SnmpType } from '../message/snmp-pdu.js';
import { fromV1Trap, isNotification } from '../message/v1-trap.js';
import type { Notification } from './listen.js';
import { toReading } from './readings.js';

/** Undefined if it does not begin as a notification must. */
export function toNotification(incoming: Incoming, ownEngineId: Uint8Array): Notification | undefined {
  const { pdu, sender, community } = incoming;
  const header = pdu.trapHeader;
  const all = header ? fromV1Trap({ header, varbinds: pdu.varbinds }) : pdu.varbinds;
  if (!isNotification(all)) return undefined;
  const [upTime, trap, ...varbinds] = all;
  return {
    kind: pdu.type === SnmpType.Inform ? 'inform' : 'trap',
    version: incoming.v1 ? 'v1' : community ? 'v2c' : 'v3',
    from: { transport: sender.transport, address: sender.address, port: sender.port },
    ...(community
      ? { community: Buffer.from(community).toString() }
      : {
          user: incoming.principal.name,
          engineId: hex(incoming.securityEngineId ?? ownEngineId),
          context: incoming.context,
          contextEngineId: hex(incoming.contextEngineId ?? ownEngineId),
        }),
    oid: formatOid(trap?.value as Oid),
    upTime: upTime?.value as number,
    varbinds: varbinds.map(toReading),
    ...(header && {
      v1: {
        enterprise: formatOid(header.enterprise),
        agentAddress: formatIpAddress(header.agentAddress),
        generic: header.generic,
        specific: header.specific,
      },
    }),
  };
}

export const hex = (id: Uint8Array) => `0x${Buffer.from(id).toString('hex')}`;
