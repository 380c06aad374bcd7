import { parseModules } from './parse-modules.js';
import { Source } from './source.js';
import type { WrittenModule } from './syntax-tree.js';

// What the modules that define the SMI itself define (RFC 1155, 1212, 1215, 2578, 2579, 2580). Many systems lack
// their files. The macros are part of the parser, so a module that has only macros is empty here.

const nodes = (parent: string, children: Record<string, number>) =>
  Object.entries(children).map(([name, id]) => `${name} OBJECT IDENTIFIER ::= { ${parent} ${id} }`);
const types = (definitions: Record<string, string>) =>
  Object.entries(definitions).map(([name, syntax]) => `${name} ::= ${syntax}`);
const hinted = (hint: string, syntax: string) => `TEXTUAL-CONVENTION DISPLAY-HINT "${hint}" SYNTAX ${syntax}`;
const labelled = (...labels: string[]) => `INTEGER { ${labels.map((label, i) => `${label}(${i + 1})`).join(', ')} }`;
const application = (tag: number) => `[APPLICATION ${tag}] IMPLICIT INTEGER`;

const OID = 'OBJECT IDENTIFIER';
const NON_NEGATIVE = 'INTEGER (0..2147483647)';

const COMMON = [
  ...nodes('iso', { org: 3 }),
  ...nodes('org', { dod: 6 }),
  ...nodes('dod', { internet: 1 }),
  ...nodes('internet', { directory: 1, mgmt: 2, experimental: 3, private: 4 }),
  ...nodes('private', { enterprises: 1 }),
  ...types({ ObjectName: OID, IpAddress: application(0), TimeTicks: application(3), Opaque: application(4) }),
];

const DEFINITIONS: Readonly<Record<string, readonly string[]>> = {
  'SNMPv2-SMI': [
    ...COMMON,
    ...nodes('mgmt', { 'mib-2': 1 }),
    ...nodes('mib-2', { transmission: 10 }),
    ...nodes('internet', { security: 5, snmpV2: 6 }),
    ...nodes('snmpV2', { snmpDomains: 1, snmpProxys: 2, snmpModules: 3 }),
    ...nodes('0', { zeroDotZero: 0 }),
    ...types({ NotificationName: OID, Integer32: 'INTEGER', ExtUTCTime: 'OCTET STRING (SIZE (11 | 13))' }),
    ...types({
      Counter32: application(1),
      Gauge32: application(2),
      Unsigned32: application(2),
      Counter64: application(6),
      UInteger32: application(7),
    }),
  ],
  'SNMPv2-TC': [
    'IMPORTS TimeTicks FROM SNMPv2-SMI;',
    ...types({
      DisplayString: hinted('255a', 'OCTET STRING (SIZE (0..255))'),
      PhysAddress: hinted('1x:', 'OCTET STRING'),
      MacAddress: hinted('1x:', 'OCTET STRING (SIZE (6))'),
      DateAndTime: hinted('2d-1d-1d,1d:1d:1d.1d,1a1d:1d', 'OCTET STRING (SIZE (8 | 11))'),
      TruthValue: labelled('true', 'false'),
      RowStatus: labelled('active', 'notInService', 'notReady', 'createAndGo', 'createAndWait', 'destroy'),
      StorageType: labelled('other', 'volatile', 'nonVolatile', 'permanent', 'readOnly'),
      TestAndIncr: NON_NEGATIVE,
      TimeInterval: NON_NEGATIVE,
      TimeStamp: 'TimeTicks',
      TAddress: 'OCTET STRING (SIZE (1..255))',
      TDomain: OID,
      AutonomousType: OID,
      InstancePointer: OID,
      VariablePointer: OID,
      RowPointer: OID,
    }),
  ],
  'SNMPv2-CONF': [],
  'RFC1155-SMI': [...COMMON, ...types({ NetworkAddress: 'IpAddress', Counter: application(1), Gauge: application(2) })],
  'RFC-1212': [],
  'RFC-1215': [],
  // Not a module, and never imported from: the groups of MIB-II, which many a module uses without an import.
  'MIB-II': [
    'IMPORTS mib-2 FROM SNMPv2-SMI;',
    ...nodes('mib-2', { system: 1, interfaces: 2, at: 3, ip: 4, icmp: 5, tcp: 6, udp: 7, egp: 8, snmp: 11 }),
  ],
};

/** Other names under which the same definitions are imported. */
const ALIASES: Readonly<Record<string, string>> = {
  'RFC1065-SMI': 'RFC1155-SMI',
  'RFC-1155': 'RFC1155-SMI',
  RFC1155: 'RFC1155-SMI',
  RFC1212: 'RFC-1212',
  RFC1215: 'RFC-1215',
  'SNMPv2-SMI-v1': 'SNMPv2-SMI',
  'SNMPv2-TC-v1': 'SNMPv2-TC',
};

export const BASE_FILE = '(built in)';

/** By name, with SMIv2's first. */
export function baseModules(): Map<string, WrittenModule> {
  const text = Object.entries(DEFINITIONS).map(
    ([name, lines]) => `${name} DEFINITIONS ::= BEGIN\n${lines.join('\n')}\nEND\n`,
  );
  const modules = new Map(parseModules(new Source(BASE_FILE, text.join(''))).map((module) => [module.name, module]));
  for (const [alias, name] of Object.entries(ALIASES)) modules.set(alias, modules.get(name) as WrittenModule);
  return modules;
}
