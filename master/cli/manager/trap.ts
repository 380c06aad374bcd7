import { uptime } from 'node:os';
import { badArgument, parsing, wholeNumber } from '../../manager/arguments.js';
import type { CommandGenerator } from '../../manager/generator.js';
import { notificationHead } from '../../message/v1-trap.js';
import { resolveHost } from '../../transport/host.js';
import { decimal, type Flags, generatorFor, letters } from './flags.js';
import type { Mibs } from './mibs.js';
import type { Output } from './output.js';
import { readIpAddress, readVarbinds } from './typed-words.js';

/** What snmptrap sends for an empty ENTERPRISE. */
const DEFAULT_ENTERPRISE = '1.3.6.1.4.1.3.1.1';

export async function trap([address, ...words]: string[], flags: Flags, { mibs }: Output): Promise<void> {
  const generator = generatorFor(address, flags);
  const isInform = letters('-C', flags.C, 'i').has('i');
  if (generator.isV1) {
    if (isInform) throw badArgument('-Ci', 'SNMPv1 has no informs');
    return v1Trap(generator, words, mibs);
  }
  const [upTime = '', oid, ...rest] = words;
  if (oid === undefined) throw badArgument('arguments', 'expected UPTIME TRAP-OID after the address');
  const head = notificationHead(ticks(upTime), mibs.read('TRAP-OID', oid));
  await generator[isInform ? 'inform' : 'trap']([...head, ...readVarbinds(rest, mibs)]);
}

async function v1Trap(generator: CommandGenerator, words: string[], mibs: Mibs): Promise<void> {
  const [enterprise, agent = '', generic = '', specific = '', upTime, ...rest] = words;
  if (upTime === undefined)
    throw badArgument('arguments', 'expected ENTERPRISE AGENT GENERIC SPECIFIC UPTIME after the address');
  const agentAddress = await resolveHost(agent || '0.0.0.0', 4).catch(() => agent);
  const header = {
    enterprise: mibs.read('ENTERPRISE', enterprise || DEFAULT_ENTERPRISE),
    agentAddress: parsing('AGENT', () => readIpAddress(agentAddress)),
    generic: wholeNumber('GENERIC', decimal(generic || '0'), 0, 6),
    specific: wholeNumber('SPECIFIC', decimal(specific || '0'), -(2 ** 31), 2 ** 32 - 1),
    upTime: ticks(upTime),
  };
  await generator.v1Trap({ header, varbinds: readVarbinds(rest, mibs) }, agent === '');
}

function ticks(word: string): number {
  return word === '' ? Math.floor(uptime() * 100) % 2 ** 32 : wholeNumber('UPTIME', decimal(word), 0, 2 ** 32 - 1);
}
