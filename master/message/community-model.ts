import { ValueType } from '../../sdk/smi/varbind.js';
import { SecurityModel } from '../access/principal.js';
import type { CommunityTable } from '../security/community-table.js';
import { type BerReader, MalformedMessage, SEQUENCE } from './ber-reader.js';
import { fieldBytes, integerBytes, LONG_HEADER_BYTES } from './ber-size.js';
import { BerWriter } from './ber-writer.js';
import type { Incoming, MessageModel, ModelSettings, Sender } from './incoming.js';
import { isNotificationClass, readPdu, replyPdu, type SnmpPdu, SnmpType, writePdu } from './snmp-pdu.js';

export const SNMP_V1 = 0;
export const SNMP_V2C = 1;

/** The message processing model of SNMPv1 or of SNMPv2c (RFC 3584 5.2). */
export class CommunityModel implements MessageModel {
  readonly #version: number;
  readonly #communities: () => CommunityTable;
  readonly #settings: ModelSettings;
  readonly #writer = new BerWriter();

  constructor(version: number, communities: () => CommunityTable, settings: ModelSettings) {
    this.#version = version;
    this.#communities = communities;
    this.#settings = settings;
  }

  prepare(reader: BerReader, sender: Sender): Incoming | undefined {
    const v1 = this.#version === SNMP_V1;
    const name = reader.octetsAsKey();
    const pdu = readPdu(reader);
    if (v1 ? !fitsV1(pdu) : pdu.type === SnmpType.TrapV1) throw new MalformedMessage('the PDU is of another version');

    const community = this.#communities().authenticate(name, sender, v1 ? SecurityModel.v1 : SecurityModel.v2c);
    if (!community) {
      this.#settings.counters.inBadCommunityNames++;
      const isKnown = this.#communities().has(name);
      this.#settings.refusals.refused(
        sender,
        isKnown ? 'the address is not in its community\'s "from"' : 'unknown community',
      );
      if (!isNotificationClass(pdu.type)) this.#settings.onAuthenticationFailure();
      return undefined;
    }
    const maxMessageSize = Math.min(this.#settings.maxMessageSize, community.maxMessageSize);
    return {
      pdu,
      v1,
      sender,
      principal: v1 ? community.v1 : community.v2c,
      contextEngineId: community.contextEngineId,
      context: community.context,
      maxPduBytes: maxMessageSize - LONG_HEADER_BYTES - integerBytes(this.#version) - fieldBytes(name.length),
      community: community.name,
      encodeResponse: (outcome) =>
        writeCommunityMessage(
          this.#writer,
          this.#version,
          community.name,
          replyPdu(SnmpType.Response, pdu.requestId, outcome),
        ),
      report: this.#count,
    };
  }

  /** These versions have no Report. */
  readonly #count: Incoming['report'] = (counter) => void this.#settings.counters[counter]++;
}

export function writeCommunityMessage(writer: BerWriter, version: number, community: Uint8Array, pdu: SnmpPdu): Buffer {
  writePdu(writer, pdu);
  writer.octets(community);
  writer.integer(version);
  writer.wrap(SEQUENCE, 0);
  return writer.take();
}

/** RFC 3584 4.2.2.1: a Counter64 makes an SNMPv1 message ill-formed. So do the exceptions, whose tags follow it. */
export function fitsV1(pdu: SnmpPdu): boolean {
  return pdu.type <= SnmpType.TrapV1 && pdu.varbinds.every(({ type }) => type < ValueType.Counter64);
}
