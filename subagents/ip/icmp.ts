import type { Agent } from '../../sdk/index.js';
import { type Counters, low32, serveKernelScalars } from './counters.js';
import { IP_VERSION } from './ip-statistics.js';
import type { Options } from './options.js';
import type { Reading } from './reading.js';

const ICMP = '1.3.6.1.2.1.5';

/** The message types that have scalars, in the order of those. */
const NAMED_TYPES = {
  DestUnreachs: 3,
  TimeExcds: 11,
  ParmProbs: 12,
  SrcQuenchs: 4,
  Redirects: 5,
  Echos: 8,
  EchoReps: 0,
  Timestamps: 13,
  TimestampReps: 14,
  AddrMasks: 17,
  AddrMaskReps: 18,
};

const VERSIONS = [
  { version: 'ipv4', group: 'Icmp', byType: /^IcmpMsg(?:In|Out)Type(\d+)$/, typed: 'IcmpMsg' },
  { version: 'ipv6', group: 'Icmp6', byType: /^Icmp6(?:In|Out)Type(\d+)$/, typed: 'Icmp6' },
] as const;

/** RFC 4293's icmp group. */
export function serveIcmp(agent: Agent<Options>, counters: Reading<Counters>): void {
  const names = ['In', 'Out'].flatMap((way) =>
    ['Msgs', 'Errors', ...Object.keys(NAMED_TYPES)].map((what) => `icmp${way}${what}`),
  );
  serveKernelScalars(
    agent,
    counters,
    ICMP,
    names.map((name, at) => [at + 1, name]),
  );

  agent.table(`${ICMP}.29`, {
    name: 'icmpStatsTable',
    index: [IP_VERSION],
    columns: {
      inMsgs: { id: 2, type: 'Counter32' },
      inErrors: { id: 3, type: 'Counter32' },
      outMsgs: { id: 4, type: 'Counter32' },
      outErrors: { id: 5, type: 'Counter32' },
    },
    maxAge: 0,
    rows: () =>
      counters.use((all) =>
        VERSIONS.map(({ version, group }) => ({
          version,
          inMsgs: low32(all.get(`${group}InMsgs`)),
          inErrors: low32(all.get(`${group}InErrors`)),
          outMsgs: low32(all.get(`${group}OutMsgs`)),
          outErrors: low32(all.get(`${group}OutErrors`)),
        })),
      ),
  });

  agent.table(`${ICMP}.30`, {
    name: 'icmpMsgStatsTable',
    index: [IP_VERSION, { name: 'type', type: 'Integer32' }],
    columns: { inPkts: { id: 3, type: 'Counter32' }, outPkts: { id: 4, type: 'Counter32' } },
    maxAge: 0,
    rows: () => counters.use(messageRows),
  });
}

/** The kernel lists a type once it has seen it. The named ones are always there, so that graphs can start at zero. */
function messageRows(all: Counters) {
  return VERSIONS.flatMap(({ version, group, byType, typed }) => {
    const seen = [...all.keys()].flatMap((name) => byType.exec(name)?.[1] ?? []).map(Number);
    const always = version === 'ipv4' && all.has(`${group}InMsgs`) ? Object.values(NAMED_TYPES) : [];
    return [...new Set([...always, ...seen])].map((type) => ({
      version,
      type,
      inPkts: low32(all.get(`${typed}InType${type}`)) ?? 0,
      outPkts: low32(all.get(`${typed}OutType${type}`)) ?? 0,
    }));
  });
}
