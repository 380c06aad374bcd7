import { PduType, SUCCESS, success } from '../../sdk/agentx/pdu.js';
import { compareOids } from '../../sdk/smi/oid.js';
import { ValueType, valueless } from '../../sdk/smi/varbind.js';

/**
 * How AgentX libraries depart from RFC 2741. `harmedBy` lists the PDUs that crash one, hang it or get wrong data, and
 * `readBytes` is the size of the read that it takes for exactly one PDU.
 */
export const LIBRARIES = {
  sdk: { description: 'scripted (agentxd SDK)' },
  'net-snmp': {
    description: 'Net-SNMP AgentX sub-agent',
    timeout: 1,
    bulkIgnoresEnd: true,
    bulkNeedsExclude: true,
    bulkStopsAt: 7,
    misnamesEnd: true,
    answersCleanup: true,
  },
  'npm net-snmp': {
    description: 'Node net-snmp AgentX sub-agent',
    ignoresEnd: true,
    ignoresInclude: true,
    endsWith: ValueType.NoSuchObject,
    readBytes: Number.POSITIVE_INFINITY,
    harmedBy: ['GetBulk', 'Close'],
  },
  pyagentx: { description: 'MyAgent', readBytes: 1024, answersCleanup: true, harmedBy: ['GetBulk'] },
  'go-agentx': { description: 'test client', getsFirstOnly: true, harmedBy: ['GetBulk', 'Close'] },
};

/** What the library answers from sorted varbinds. It accepts every phase of a set. */
export function usualAnswer(library, data, pdu) {
  if (pdu.type === PduType.Get) {
    const get = ({ start }) => data.find(({ name }) => compareOids(name, start) === 0);
    const ranges = library.getsFirstOnly ? pdu.ranges.slice(0, 1) : pdu.ranges;
    return success(ranges.map((range) => get(range) ?? valueless(range.start, ValueType.NoSuchInstance)));
  }
  if (pdu.type === PduType.GetNext) return success(pdu.ranges.map((range) => next(library, data, range)));
  if (pdu.type !== PduType.GetBulk) return SUCCESS;

  const inBulk = { ...library, ignoresEnd: library.bulkIgnoresEnd };
  const varbinds = [];
  let { ranges } = pdu;
  for (let i = 0; i < pdu.maxRepetitions; i++) {
    const row = ranges.map((range) => next(inBulk, data, range));
    varbinds.push(...row);
    if (row.every(({ value }) => value === null)) break;
    ranges = ranges.map((range, at) =>
      row[at].value === null ? range : { ...range, start: row[at].name, include: false },
    );
  }
  return success(varbinds.slice(0, library.bulkStopsAt));
}

function next(library, data, { start, include, end }) {
  const found = data.find(({ name }) => compareOids(name, start) >= (include && !library.ignoresInclude ? 0 : 1));
  if (found && (library.ignoresEnd || compareOids(found.name, end) < 0)) return found;
  return valueless(library.misnamesEnd ? [0, 0] : start, library.endsWith ?? ValueType.EndOfMibView);
}

/** Why the library should not have been sent this PDU, if it should not. */
export function harmOf(library, type, pdu) {
  if (library.harmedBy?.includes(type)) return type;
  if (type !== 'GetNext' && type !== 'GetBulk') return undefined;
  if (pdu.ranges.some(({ start, end }) => compareOids(start, end) >= 0)) return 'a null end, or one before the start';
  if (type !== 'GetBulk' || !library.bulkNeedsExclude) return undefined;
  if (pdu.ranges.some(({ include }) => include)) return 'GetBulk with include';
  return pdu.ranges.length * pdu.maxRepetitions > 100 ? 'GetBulk of more than 100' : undefined;
}
