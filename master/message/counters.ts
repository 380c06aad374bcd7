/** The counters of SNMPv2-MIB's snmp group, each with its number in the group. */
export const COUNTER_IDS = {
  inPkts: 1,
  inBadVersions: 3,
  inBadCommunityNames: 4,
  inBadCommunityUses: 5,
  inASNParseErrs: 6,
  silentDrops: 31,
  // RFC 3418 calls the rest obsolete, but managers still graph them.
  outPkts: 2,
  inTooBigs: 8,
  inNoSuchNames: 9,
  inBadValues: 10,
  inReadOnlys: 11,
  inGenErrs: 12,
  inTotalReqVars: 13,
  inTotalSetVars: 14,
  inGetRequests: 15,
  inGetNexts: 16,
  inSetRequests: 17,
  inGetResponses: 18,
  inTraps: 19,
  outTooBigs: 20,
  outNoSuchNames: 21,
  outBadValues: 22,
  outGenErrs: 24,
  outGetRequests: 25,
  outGetNexts: 26,
  outSetRequests: 27,
  outGetResponses: 28,
  outTraps: 29,
} as const;

const statistic = (...tail: number[]) => [1, 3, 6, 1, 6, 3, ...tail];

/** The counters of SNMPv3 that a Report can carry, each with its object's OID. */
export const REPORT_COUNTERS = {
  // RFC 3418
  proxyDrops: [1, 3, 6, 1, 2, 1, 11, 32],
  // RFC 3412 5
  unknownSecurityModels: statistic(11, 2, 1, 1),
  invalidMsgs: statistic(11, 2, 1, 2),
  unknownPDUHandlers: statistic(11, 2, 1, 3),
  // RFC 3413 4.1
  unavailableContexts: statistic(12, 1, 4),
  unknownContexts: statistic(12, 1, 5),
  // RFC 3414 5
  unsupportedSecLevels: statistic(15, 1, 1, 1),
  notInTimeWindows: statistic(15, 1, 1, 2),
  unknownUserNames: statistic(15, 1, 1, 3),
  unknownEngineIDs: statistic(15, 1, 1, 4),
  wrongDigests: statistic(15, 1, 1, 5),
  decryptionErrors: statistic(15, 1, 1, 6),
} as const;

export type CounterName = keyof typeof COUNTER_IDS;
export type ReportCounter = keyof typeof REPORT_COUNTERS;
export type Counters = Record<CounterName | ReportCounter, number>;

export function createCounters(): Counters {
  const names = Object.keys({ ...COUNTER_IDS, ...REPORT_COUNTERS });
  // The spread gives the object a fixed shape, which fromEntries does not for so many keys.
  return { ...(Object.fromEntries(names.map((name) => [name, 0])) as Counters) };
}
