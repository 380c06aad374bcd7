import { AgentxError, errorName, formatRegion, PduType, type Registration } from '../agentx/pdu.js';
import type { Oid } from '../smi/oid.js';
import type { Link } from './link.js';

/** Something that a session holds at the master, and has to ask for again in each new session. */
export interface Claim {
  /** Throws a Refusal, or whatever ended the link. */
  acquire(link: Link): Promise<void>;
  /** Only ever called after `acquire` has succeeded on the same link: snmpd lets anyone release anything. */
  release(link: Link): Promise<unknown>;
}

const ADVICE: Record<number, string> = {
  [AgentxError.duplicateRegistration]:
    'another subagent has it at this priority; stop that one or set another "priority"',
  [AgentxError.requestDenied]: 'the master does not allow it; see "allow" in its configuration',
  [AgentxError.unsupportedContext]: 'the master does not serve this context',
  [AgentxError.indexAlreadyAllocated]: 'another subagent has this index',
};

export class Refusal extends Error {
  readonly code: number;

  constructor(action: string, code: number) {
    super(`cannot ${action}: ${errorName(code)}${ADVICE[code] ? `: ${ADVICE[code]}` : ''}`);
    this.code = code;
  }

  /** Whether asking again in the same session may help. */
  get mayPass(): boolean {
    return this.code !== AgentxError.requestDenied && this.code !== AgentxError.indexWrongType;
  }
}

export function regionClaim(registration: Registration): Claim {
  return {
    async acquire(link) {
      const { error } = await link.ask({ ...registration, type: PduType.Register });
      if (error !== 0) throw new Refusal(`register ${formatRegion(registration)}`, error);
    },
    release: (link) => link.ask({ ...registration, type: PduType.Unregister }),
  };
}

export function capabilityClaim(context: string, id: Oid, description: string): Claim {
  return {
    async acquire(link) {
      const { error } = await link.ask({ type: PduType.AddAgentCaps, context, id, description });
      if (error !== 0) throw new Refusal(`announce the capabilities ${id.join('.')}`, error);
    },
    release: (link) => link.ask({ type: PduType.RemoveAgentCaps, context, id, description }),
  };
}
