/** The counters of SNMPv2-MIB's snmp group, each with its number in the group. */
export const COUNTER_IDS = {
  inPkts: 1,
  inBadVersions: 3,
  inBadCommunityNames: 4,
  inBadCommunityUses: 5,
  inASNParseErrs: 6,
  silentDrops: 31,
  proxyDrops: 32,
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

export type CounterName = keyof typeof COUNTER_IDS;
export type Counters = Record<CounterName, number>;

export function createCounters(): Counters {
  // The spread gives the object a fixed shape, which fromEntries does not for so many keys.
  return { ...(Object.fromEntries(Object.keys(COUNTER_IDS).map((name) => [name, 0])) as Counters) };
}
