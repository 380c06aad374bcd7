import type { BaseType, MibSyntax } from '../../sdk/mib/model.js';
import type { Definition } from './definition.js';

type Kind = Pick<Definition, 'syntax' | 'units'>;

const kind = (base: BaseType, more?: Partial<MibSyntax>): Kind => ({ syntax: { base, conventions: [], ...more } });
const numbered = (labels: Record<string, number>) => kind('Integer32', { labels: new Map(Object.entries(labels)) });
const fromOne = (labels: string) => numbered(Object.fromEntries(labels.split(' ').map((label, i) => [label, i + 1])));

/** The kinds that the built-in objects name. */
export const KINDS: Readonly<Record<string, Kind>> = {
  int: kind('Integer32'),
  seconds: { ...kind('Integer32'), units: 'seconds' },
  unsigned: kind('Unsigned32'),
  gauge: kind('Gauge32'),
  count: kind('Counter32'),
  count64: kind('Counter64'),
  ticks: kind('TimeTicks'),
  oid: kind('ObjectIdentifier'),
  ip: kind('IpAddress'),
  bytes: kind('OctetString'),
  ascii: kind('OctetString', { displayHint: '255a' }),
  text: kind('OctetString', { displayHint: '255t' }),
  physical: kind('OctetString', { displayHint: '1x:' }),
  truth: fromOne('true false'),
  status: fromOne('active notInService notReady createAndGo createAndWait destroy'),
  storage: fromOne('other volatile nonVolatile permanent readOnly'),
  level: fromOne('noAuthNoPriv authNoPriv authPriv'),
  enabled: fromOne('enabled disabled'),
  included: fromOne('included excluded'),
  match: fromOne('exact prefix'),
  notifyType: fromOne('trap inform'),
  proxyType: fromOne('read write trap inform'),
  upDown: fromOne('up down'),
  adminStatus: fromOne('up down testing'),
  operStatus: fromOne('up down testing unknown dormant notPresent lowerLayerDown'),
  // Of IANA's hundreds, those that a host is likely to have.
  ifType: numbered({
    other: 1,
    ethernetCsmacd: 6,
    ppp: 23,
    softwareLoopback: 24,
    propVirtual: 53,
    ieee80211: 71,
    tunnel: 131,
    l2vlan: 135,
    ieee8023adLag: 161,
    infiniband: 199,
    bridge: 209,
  }),
};
