import type { Totals } from './counters.js';
import { ARPHRD_ETHER, ARPHRD_LOOPBACK, Flag } from './kernel.js';
import type { Link } from './link.js';
import { displayed } from './names.js';
import type { Override } from './options.js';

/** From the kernel's ARPHRD numbers to IANAifType. */
const TYPES: Readonly<Record<string, number>> = {
  [ARPHRD_ETHER]: 6,
  6: 9,
  7: 35,
  19: 37,
  32: 199,
  256: 28,
  257: 28,
  258: 28,
  259: 28,
  512: 23,
  768: 131,
  769: 131,
  [ARPHRD_LOOPBACK]: 24,
  773: 42,
  774: 15,
  776: 131,
  778: 131,
  780: 47,
};
const OTHER = 1;
/** What snmpd gives the loopback, and a running Ethernet whose driver tells no speed. */
const NOMINAL_SPEED = 10_000_000;

export interface RowSources {
  readonly notifications: boolean;
  totalsOf(link: Link): Totals | undefined;
  overrideOf(name: string): Override | undefined;
}

export function physicalAddress(written = ''): string {
  return /^[\da-f]{2}(:[\da-f]{2})*$/.test(written) && /[^0:]/.test(written) ? written : '';
}

/** A row of ifTable and ifXTable. Each cell is worked out only if it is asked for. */
export class Row {
  readonly link: Link;
  readonly ifIndex: number;
  readonly ifOutQLen = 0;
  readonly ifSpecific = '0.0';
  readonly #sources: RowSources;

  constructor(link: Link, sources: RowSources) {
    this.link = link;
    this.ifIndex = link.index;
    this.#sources = sources;
  }

  get ifName() {
    return displayed(this.link.name);
  }
  get ifDescr() {
    return this.ifName;
  }
  get ifType() {
    return this.#sources.overrideOf(this.ifName)?.type ?? TYPES[this.link.attribute('type') ?? ''] ?? OTHER;
  }
  get ifMtu() {
    const mtu = Number(this.link.attribute('mtu'));
    return Number.isInteger(mtu) ? Math.min(mtu, 2 ** 31 - 1) : undefined;
  }
  get ifSpeed() {
    return Math.min(this.#speed(), 2 ** 32 - 1);
  }
  get ifHighSpeed() {
    return Math.round(this.#speed() / 1e6);
  }
  get ifPhysAddress() {
    return physicalAddress(this.link.attribute('address'));
  }
  get ifAdminStatus() {
    return this.link.isUp ? 'up' : 'down';
  }
  get ifOperStatus() {
    return this.link.isRunning ? 'up' : 'down';
  }
  get ifLastChange() {
    return this.link.lastChange;
  }
  get ifLinkUpDownTrapEnable() {
    return this.#sources.notifications && this.link.notifies ? 'enabled' : 'disabled';
  }
  get ifPromiscuousMode() {
    return (this.link.flags & Flag.promiscuous) !== 0;
  }
  get ifConnectorPresent() {
    return Number(this.link.attribute('type')) !== ARPHRD_LOOPBACK;
  }
  get ifAlias() {
    return displayed(this.link.attribute('ifalias') ?? '', 64);
  }
  get ifCounterDiscontinuityTime() {
    this.#sources.totalsOf(this.link);
    return this.link.discontinuity;
  }

  /** Without a name, a counter that Linux does not keep. */
  count(name?: keyof Totals): bigint | undefined {
    const totals = this.#sources.totalsOf(this.link);
    return totals && (name ? totals[name] : 0n);
  }

  #speed(): number {
    const { link } = this;
    const given = this.#sources.overrideOf(this.ifName)?.speed;
    if (given !== undefined) return given;
    const type = Number(link.attribute('type'));
    if (type !== ARPHRD_ETHER) return type === ARPHRD_LOOPBACK ? NOMINAL_SPEED : 0;
    const written = link.attribute('speed');
    if (written === undefined) return link.isRunning ? NOMINAL_SPEED : link.lastSpeed;
    const megabits = Number(written);
    // Drivers write "unknown" as -1, in 16 or 32 bits.
    link.lastSpeed = megabits > 0 && megabits !== 0xffff && megabits < 2 ** 31 ? megabits * 1e6 : 0;
    return link.lastSpeed;
  }
}
