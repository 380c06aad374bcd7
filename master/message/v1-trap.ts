import { SNMP_TRAP_OID, SYS_UP_TIME } from '../../sdk/smi/notification.js';
import { compareOids, isWithin, MAX_OID_LENGTH, type Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { type BerReader, MalformedMessage } from './ber-reader.js';
import type { BerWriter } from './ber-writer.js';

// The Trap-PDU of RFC 1157 4.1.6, and its translation to and from SNMPv2 (RFC 3584 3).

export const SNMP_TRAPS: Oid = [1, 3, 6, 1, 6, 3, 1, 1, 5];
const TRAP_ENTERPRISE: Oid = [1, 3, 6, 1, 6, 3, 1, 1, 4, 3, 0];
const TRAP_ADDRESS: Oid = [1, 3, 6, 1, 6, 3, 18, 1, 3, 0];
const TRAP_COMMUNITY: Oid = [1, 3, 6, 1, 6, 3, 18, 1, 4, 0];
const ENTERPRISE_SPECIFIC = 6;

/** The fields that come before the varbinds. */
export interface V1TrapHeader {
  readonly enterprise: Oid;
  readonly agentAddress: Uint8Array;
  readonly generic: number;
  readonly specific: number;
  readonly upTime: number;
}

export interface V1Trap {
  readonly header: V1TrapHeader;
  readonly varbinds: readonly Varbind[];
}

export function readV1TrapHeader(reader: BerReader): V1TrapHeader {
  const enterprise = reader.oid();
  const agentAddress = reader.octets(ValueType.IpAddress);
  const generic = reader.integer(0, ENTERPRISE_SPECIFIC);
  // It becomes a sub-identifier, and some agents send those above 2^31 as negative numbers.
  const specific = reader.integer(-(2 ** 31), 2 ** 32 - 1) >>> 0;
  if (agentAddress.length !== 4 || enterprise.length > MAX_OID_LENGTH - 2)
    throw new MalformedMessage('the header of a trap is invalid');
  return { enterprise, agentAddress, generic, specific, upTime: reader.value(ValueType.TimeTicks) as number };
}

/** Writes the contents of the PDU. */
export function writeV1Trap(writer: BerWriter, { header, varbinds }: V1Trap): void {
  writer.varbinds(varbinds);
  writer.integer(header.upTime, ValueType.TimeTicks);
  writer.integer(header.specific | 0);
  writer.integer(header.generic);
  writer.octets(header.agentAddress, ValueType.IpAddress);
  writer.oid(header.enterprise);
}

/** The two varbinds that begin a notification. */
export function notificationHead(upTime: number, trapOid: Oid): Varbind[] {
  return [
    { name: SYS_UP_TIME, type: ValueType.TimeTicks, value: upTime },
    { name: SNMP_TRAP_OID, type: ValueType.ObjectIdentifier, value: trapOid },
  ];
}

/** Whether the varbinds begin as RFC 3416 4.2.6 says. */
export function isNotification(varbinds: readonly Varbind[]): boolean {
  return notificationHead(0, []).every(
    ({ name, type }, i) => varbinds[i]?.type === type && compareOids(varbinds[i].name, name) === 0,
  );
}

/** RFC 3584 3.1. With `community`, as a proxy does it, so that nothing of the original is lost. */
export function fromV1Trap({ header, varbinds }: V1Trap, community?: Uint8Array): Varbind[] {
  const { enterprise, agentAddress, generic, specific, upTime } = header;
  const trapOid = generic === ENTERPRISE_SPECIFIC ? [...enterprise, 0, specific] : [...SNMP_TRAPS, generic + 1];
  const origin: Varbind[] = community
    ? [
        { name: TRAP_ADDRESS, type: ValueType.IpAddress, value: agentAddress },
        { name: TRAP_COMMUNITY, type: ValueType.OctetString, value: community },
        { name: TRAP_ENTERPRISE, type: ValueType.ObjectIdentifier, value: enterprise },
      ]
    : [];
  return [...notificationHead(upTime, trapOid), ...varbinds, ...origin.filter(({ name }) => !named(varbinds, name))];
}

/** RFC 3584 3.2. Undefined if SNMPv1 cannot carry it. A snmpTrapAddress.0 among the varbinds outranks `agentAddress`. */
export function toV1Trap(notification: readonly Varbind[], agentAddress: Uint8Array): V1Trap | undefined {
  const [upTime, trap, ...varbinds] = notification;
  if (varbinds.some(({ type }) => type >= ValueType.Counter64)) return undefined;
  const trapOid = trap?.value as Oid;
  const last = trapOid.at(-1) ?? 0;
  const [enterprise, address] = [named(varbinds, TRAP_ENTERPRISE), named(varbinds, TRAP_ADDRESS)];
  const common = {
    upTime: upTime?.value as number,
    agentAddress:
      address?.type === ValueType.IpAddress && (address.value as Uint8Array).length === 4
        ? (address.value as Uint8Array)
        : agentAddress,
  };
  const header = isGeneric(trapOid)
    ? {
        enterprise: enterprise?.type === ValueType.ObjectIdentifier ? (enterprise.value as Oid) : SNMP_TRAPS,
        generic: last - 1,
        specific: 0,
      }
    : { enterprise: trapOid.slice(0, trapOid.at(-2) === 0 ? -2 : -1), generic: ENTERPRISE_SPECIFIC, specific: last };
  return { header: { ...common, ...header }, varbinds };
}

/** The snmpTrapEnterprise.0 by which a generic notification tells what sent it, unless it has one or is not generic. */
export function missingEnterprise(trapOid: Oid, objects: readonly Varbind[], enterprise: Oid): Varbind | undefined {
  if (!isGeneric(trapOid) || named(objects, TRAP_ENTERPRISE)) return undefined;
  return { name: TRAP_ENTERPRISE, type: ValueType.ObjectIdentifier, value: enterprise };
}

function isGeneric(trapOid: Oid): boolean {
  const last = trapOid.at(-1) ?? 0;
  return (
    trapOid.length === SNMP_TRAPS.length + 1 &&
    isWithin(trapOid, SNMP_TRAPS) &&
    last >= 1 &&
    last <= ENTERPRISE_SPECIFIC
  );
}

function named(varbinds: readonly Varbind[], name: Oid): Varbind | undefined {
  return varbinds.find((varbind) => compareOids(varbind.name, name) === 0);
}
