import {
  CloseReason,
  formatRegion,
  isRead,
  type OpenPdu,
  type Outcome,
  PduType,
  type Registration,
  type RequestPdu,
} from '../../sdk/agentx/pdu.js';
import { formatOid, rootFault } from '../../sdk/smi/oid.js';
import { NO_ANSWER, PROVIDER_GONE, type Provider } from '../dispatch/provider.js';
import type { ProviderStats } from '../metrics/provider-stats.js';
import type { Statistics } from '../metrics/statistics.js';
import { displayString } from '../mibs/display-string.js';
import type { Connection } from './connection.js';
import type { Party } from './exchanges.js';
import { chooseProfile, type PeerProfile } from './profiles.js';
import { SessionRegions } from './session-regions.js';

/** RFC 2741 7.2.5.1 */
const MAX_TIMEOUTS = 3;
const LOGGED_REFUSALS = 10;
/** What Net-SNMP, npm net-snmp and pyagentx call every program that is built on them. */
const STOCK_DESCRIPTION = /^(|(Node )?Net-SNMP AgentX sub-agent|MyAgent)$/i;

export interface RefusedRegion {
  readonly region: Registration;
  readonly cause: string;
}

/** An open AgentX session, as a provider for dispatch. */
export class Session implements Provider, Party {
  readonly id: number;
  readonly connection: Connection;
  readonly label: string;
  readonly profile: PeerProfile;
  readonly abilities: PeerProfile;
  readonly bigEndian: boolean;
  readonly description: string;
  /** Dotted. */
  readonly objectId: string;
  /** As asked for in the Open PDU. */
  readonly timeout: number;
  readonly openedAt: number;
  readonly regions = new SessionRegions();
  readonly load = { reads: 0, bytes: 0 };
  isOpen = true;
  hasLeft = false;
  /** Between a TestSet and the end of its transaction. */
  inSet = false;
  readonly #refusals = new Map<string, RefusedRegion>();
  readonly #statistics: Statistics;
  #stats: ProviderStats | undefined;
  #timeouts = 0;

  constructor(
    id: number,
    connection: Connection,
    open: OpenPdu,
    bigEndian: boolean,
    openedAt: number,
    statistics: Statistics,
  ) {
    this.#statistics = statistics;
    this.id = id;
    this.connection = connection;
    this.bigEndian = bigEndian;
    this.description = displayString(open.description);
    this.label = `${JSON.stringify(this.description)} (session ${id})`;
    this.profile = chooseProfile(open.description, connection.admission.policy);
    this.abilities = this.profile;
    this.objectId = open.id.length === 0 || rootFault(open.id) ? '0.0' : formatOid(open.id);
    this.timeout = open.timeout;
    this.openedAt = openedAt;
  }

  /** Acquired on first use, by when it has a region to be named after. */
  get stats(): ProviderStats {
    this.#stats ??= this.#acquireStats();
    return this.#stats;
  }

  /** With its first region, if the description does not tell which program it is. */
  get placedLabel(): string {
    return this.#place ? `${this.label} at ${this.#place}` : this.label;
  }

  /** The first few, less those that it has been given since. */
  get refusals(): RefusedRegion[] {
    return [...this.#refusals.values()].filter(({ region }) => !this.regions.has(region));
  }

  /** Takes no more requests. */
  end(): void {
    this.isOpen = false;
    if (this.#stats) this.#statistics.release(this.#stats);
  }

  /** RFC 2741 7.2.1 (4). A timeout that is only its library's default gives way to the socket's. */
  secondsFor({ timeout }: Registration): number {
    const { unsetTimeout, defaultTimeout } = this.profile;
    if (timeout !== 0 && timeout !== unsetTimeout.region) return timeout;
    if (this.timeout !== 0 && this.timeout !== unsetTimeout.session) return this.timeout;
    return this.connection.admission.policy.timeout ?? defaultTimeout;
  }

  /** A subagent may ask for the same thing again and again, or for hundreds that it cannot have. */
  noteRefusal(region: Registration, cause: string): void {
    const message = `cannot register ${formatRegion(region)}: ${cause}`;
    const { faults } = this.connection;
    if (this.#refusals.has(message) || this.#refusals.size > LOGGED_REFUSALS) {
      faults.write('debug', `${this.label} ${message}`);
      return;
    }
    this.#refusals.set(message, { region, cause });
    const isLast = this.#refusals.size > LOGGED_REFUSALS;
    faults.warn(`${this.label} ${isLast ? 'has more refusals, which are logged at level debug' : message}`);
  }

  request(pdu: RequestPdu, transactionId: number, seconds: number, done: (outcome: Outcome) => void): void {
    if (!this.isOpen) {
      if (pdu.type !== PduType.CleanupSet) done(PROVIDER_GONE);
      return;
    }
    if (!isRead(pdu)) this.inSet = pdu.type === PduType.TestSet || pdu.type === PduType.CommitSet;
    else if (!this.connection.limits.allows('unreadBytes', this.connection.backlog)) {
      this.connection.faults.warn(
        `${this.placedLabel} does not read its requests; further ones fail until it catches up`,
      );
      this.stats.overloaded();
      done(NO_ANSWER);
      return;
    }
    this.connection.exchanges.submit({
      party: this,
      pdu,
      transactionId,
      seconds,
      done,
      submittedAt: performance.now(),
      deadline: Number.POSITIVE_INFINITY,
    });
  }

  heard(answered: boolean): void {
    this.#timeouts = answered ? 0 : this.#timeouts + 1;
    if (answered || !this.isOpen) return;
    const closing = this.#timeouts >= MAX_TIMEOUTS;
    this.connection.faults.warn(
      `${this.placedLabel} did not answer in time${closing ? ` ${MAX_TIMEOUTS} times running, and is closed` : ''}`,
    );
    if (closing) this.connection.expel(this, CloseReason.timeouts);
  }

  #acquireStats(): ProviderStats {
    const { cohort } = this.connection.admission;
    if (cohort) return this.#statistics.acquire('plugin', cohort.pluginName);
    return this.#statistics.acquire('agentx', `${this.description} ${this.#place}`);
  }

  get #place(): string {
    const [first] = this.regions.values();
    return first && STOCK_DESCRIPTION.test(this.description) ? formatRegion(first) : '';
  }
}
