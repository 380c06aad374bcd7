import type { BerReader } from '../message/ber-reader.js';
import { BerWriter } from '../message/ber-writer.js';
import { fitsV1, SNMP_V1, writeCommunityMessage } from '../message/community-model.js';
import { readPdu, type SnmpPdu, SnmpType } from '../message/snmp-pdu.js';
import type { Attempt, Dialect, PeerScope } from './dialect.js';
import { ManagerError } from './manager-error.js';

/** A message is written and taken in one step, so all peers can share it. */
const writer = new BerWriter();

/** SNMPv1 and SNMPv2c, from the side that asks. */
export class CommunityDialect implements Dialect {
  readonly version: number;
  readonly silenceAdvice = 'check the address and port, the community, the version, and that no firewall is in between';
  readonly #communityFor: (scope: PeerScope) => Uint8Array | undefined;

  constructor(version: number, communityFor: (scope: PeerScope) => Uint8Array | undefined) {
    this.version = version;
    this.#communityFor = communityFor;
  }

  encodeRequest({ pdu, scope }: Attempt): Buffer {
    return this.encodeTrap(pdu, scope);
  }

  encodeTrap(pdu: SnmpPdu, scope: PeerScope): Buffer {
    const community = this.#communityFor(scope);
    if (!community)
      throw new ManagerError('refused', 'snmpCommunityTable has no row for its security name and context');
    if (this.version === SNMP_V1 && !fitsV1(pdu))
      throw new ManagerError('unsendable', 'SNMPv1 has no GetBulk, Inform or Counter64');
    return writeCommunityMessage(writer, this.version, community, pdu);
  }

  decode(reader: BerReader, find: (id: number) => SnmpPdu | undefined) {
    // Some agents answer with another community, so only the random request ID ties an answer to its request.
    reader.octets();
    const pdu = readPdu(reader);
    const request = pdu.type === SnmpType.Response ? find(pdu.requestId) : undefined;
    return request && { request, verdict: pdu };
  }
}
