import { DEFAULT_TIMEOUT } from '../../sdk/agentx/pdu.js';
import type { ReadAbilities } from '../dispatch/provider.js';

/** What one family of subagents can safely be sent. */
export interface PeerProfile extends ReadAbilities {
  readonly name: string;
  /** Picks the profile from the description in the Open PDU. */
  readonly description: RegExp;
  /** Whether its GetBulk reads on into its next regions. */
  readonly bulkIgnoresEnd: boolean;
  /** Whether a request may be sent while another is unanswered on the connection. */
  readonly pipelining: boolean;
  /** Reads are split so that each PDU stays below this many bytes. */
  readonly readBytes: number;
  /** Milliseconds to hold requests back after a PDU that the peer does not answer. */
  readonly pause: number;
  /** The same after CleanupSet, unless the peer answers it sooner. */
  readonly cleanupPause: number;
  /** Whether to send Close when the master shuts down. */
  readonly closeAtShutdown: boolean;
  /** What its library sends, besides 0, when the author has chosen no timeout. */
  readonly unsetTimeout: { readonly session?: number; readonly region?: number };
  /** Seconds to wait when neither the subagent nor the socket's configuration says. */
  readonly defaultTimeout: number;
}

const PROFILES = {
  sdk: {
    description: /\(agentxd SDK\)$/,
    bulk: true,
    bulkVarbinds: 2048,
    bulkIgnoresEnd: false,
    bulkWithInclude: true,
    honoursInclude: true,
    spansRegions: true,
    pipelining: true,
    readBytes: Number.POSITIVE_INFINITY,
    pause: 0,
    closeAtShutdown: true,
    unsetTimeout: {},
    defaultTimeout: DEFAULT_TIMEOUT,
  },
  'net-snmp': {
    description: /^Net-SNMP AgentX sub-agent/,
    // Its GetBulk is right only with include=0, and stops at 100 varbinds.
    bulk: true,
    bulkVarbinds: 100,
    bulkIgnoresEnd: true,
    bulkWithInclude: false,
    honoursInclude: true,
    spansRegions: false,
    pipelining: true,
    readBytes: Number.POSITIVE_INFINITY,
    pause: 0,
    closeAtShutdown: true,
    // It asks for 1 s by default, but was written against snmpd, whose five retries make that 6 s.
    // Its older registration calls send their "none", -1, as 255.
    unsetTimeout: { session: 1, region: 255 },
    defaultTimeout: 6,
  },
  unknown: {
    description: /^/,
    // GetBulk gives wrong data in npm net-snmp, none in pyagentx, and a panic in go-agentx.
    bulk: false,
    bulkVarbinds: 120,
    bulkIgnoresEnd: false,
    bulkWithInclude: true,
    // npm net-snmp ignores the include flag.
    honoursInclude: false,
    spansRegions: false,
    // pyagentx and npm net-snmp take each read for one PDU, and pyagentx reads 1,024 bytes.
    pipelining: false,
    readBytes: 1024,
    pause: 10,
    // Close makes npm net-snmp throw and go-agentx panic.
    closeAtShutdown: false,
    unsetTimeout: {},
    defaultTimeout: DEFAULT_TIMEOUT,
  },
} as const satisfies Record<string, Omit<PeerProfile, 'name' | 'cleanupPause'>>;

/** By description, for libraries that need longer than their profile's pause to read a CleanupSet. */
const CLEANUP_PAUSES = new Map([
  // pyagentx sorts all of its data between two reads. It answers CleanupSet, so a long pause costs it nothing.
  ['MyAgent', 1000],
  // It does not answer, and on a busy host it may wait longer than 10 ms for a core. The next request would be lost.
  ['Node net-snmp AgentX sub-agent', 100],
]);

export type ProfileName = keyof typeof PROFILES;
export const PROFILE_NAMES = Object.keys(PROFILES) as [ProfileName, ...ProfileName[]];

export function chooseProfile(description: string, policy: { profile?: ProfileName; bulk?: boolean }): PeerProfile {
  const name = policy.profile ?? PROFILE_NAMES.find((each) => PROFILES[each].description.test(description));
  const profile = PROFILES[name ?? 'unknown'];
  const cleanupPause = CLEANUP_PAUSES.get(description) ?? profile.pause;
  return { ...profile, cleanupPause, name: name ?? 'unknown', bulk: policy.bulk ?? profile.bulk };
}
