import { type Oid, parseOid } from '../../../sdk/smi/oid.js';
import type { Config, PluginEntry } from '../../config/model.js';
import type { BundledName } from '../../config/plugins.js';

const MIB_2 = '1.3.6.1.2.1';
const UCD = '1.3.6.1.4.1.2021';

const under = (root: string, ...arcs: (string | number)[]): Oid[] => arcs.map((arc) => parseOid(`${root}.${arc}`));
const upTo = (group: number, last: number) => Array.from({ length: last }, (_, i) => `${group}.${i + 1}`);

/** By bundled subagent: snmpd's modules that it stands in for, and the subtrees of each. */
const SUBTREES: Partial<Record<BundledName, Readonly<Record<string, Oid[]>>>> = {
  interfaces: {
    interface: under(MIB_2, '2.1'),
    ifTable: under(MIB_2, '2.2', '31.1.2', '31.1.4', '31.1.5', '31.1.6'),
    ifXTable: under(MIB_2, '31.1.1'),
  },
  host: {
    hr_system: under(MIB_2, '25.1'),
    hrh_storage: under(MIB_2, '25.2'),
    hr_device: under(MIB_2, '25.3.2'),
    hr_proc: under(MIB_2, '25.3.3'),
    hrh_filesys: under(MIB_2, '25.3.8'),
    hrSWRunTable: under(MIB_2, '25.4'),
    hrSWRunPerfTable: under(MIB_2, '25.5'),
    proc: under(UCD, 2),
    memory: under(UCD, 4),
    disk_hw: under(UCD, 9),
    loadave: under(UCD, 10),
    vmstat: under(UCD, 11),
    diskio: under(UCD, '13.15'),
  },
  ip: {
    ip: under(MIB_2, ...upTo(4, 21), '4.23'),
    at: under(MIB_2, '4.22'),
    ipCidrRouteTable: under(MIB_2, '4.24.4'),
    inetCidrRouteTable: under(MIB_2, '4.24.6', '4.24.7'),
    ip_scalars: under(MIB_2, '4.25', '4.26', '4.33'),
    ipSystemStatsTable: under(MIB_2, '4.31.1'),
    ipIfStatsTable: under(MIB_2, '4.31.2', '4.31.3'),
    ipAddressPrefixTable: under(MIB_2, '4.32'),
    ipAddressTable: under(MIB_2, '4.34'),
    inetNetToMediaTable: under(MIB_2, '4.35'),
    icmp: under(MIB_2, 5),
    tcp: under(MIB_2, ...upTo(6, 12), '6.14', '6.15', '6.17', '6.18'),
    tcpTable: under(MIB_2, '6.13'),
    tcpConnectionTable: under(MIB_2, '6.19'),
    tcpListenerTable: under(MIB_2, '6.20'),
    udp: under(MIB_2, ...upTo(7, 4), '7.8', '7.9'),
    udpTable: under(MIB_2, '7.5'),
    udpEndpointTable: under(MIB_2, '7.7'),
  },
};

/** Modules that serve only what a directive asks for, and the options that those directives fill. */
const OPTIONS: Partial<Record<BundledName, Readonly<Record<string, readonly string[]>>>> = {
  scripts: { extend: ['extend', 'exec'], pass: ['pass'], pass_persist: ['passPersist'] },
  overrides: { override: ['values'] },
};

/** Leaves out what snmpd would not load with these values of -I: `a,b` loads only those, and `-a,b` all others. */
export function withModules(config: Config, lists: readonly string[]): Config {
  const named = (excluding: boolean) =>
    lists
      .filter((list) => /^[-!]/.test(list) === excluding)
      .flatMap((list) => list.replace(/^[-!]/, '').split(/[ ,:]/));
  const [only, excluded] = [named(false), named(true)];
  const isOff = (module: string) => excluded.includes(module) || (only.length > 0 && !only.includes(module));
  return {
    ...config,
    plugins: config.plugins.flatMap((entry) => trim(entry, isOff)),
    proxy: isOff('proxy') ? [] : config.proxy,
  };
}

function trim(entry: PluginEntry, isOff: (module: string) => boolean): PluginEntry[] {
  if (!('bundled' in entry)) return [entry];
  const name = entry.bundled as BundledName;
  const modules = Object.keys({ ...SUBTREES[name], ...OPTIONS[name] });
  const off = modules.filter(isOff);
  if (off.length === 0) return [entry];
  if (off.length === modules.length) return [];
  const omit = off.flatMap((module) => SUBTREES[name]?.[module] ?? []);
  const dropped = off.flatMap((module) => OPTIONS[name]?.[module] ?? []);
  const options = Object.fromEntries(Object.entries(entry.settings.options).filter(([key]) => !dropped.includes(key)));
  return [{ ...entry, settings: { ...entry.settings, omit, options } }];
}
