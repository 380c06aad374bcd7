import { errorName, type Outcome } from '../../sdk/agentx/pdu.js';
import { isWithin, type Oid } from '../../sdk/smi/oid.js';
import { isException, ValueType, valueless } from '../../sdk/smi/varbind.js';
import type { CommandResponder, Reach } from '../dispatch/command-responder.js';
import type { Operation } from '../dispatch/operation.js';
import { NO_ANSWER, PROVIDER_GONE } from '../dispatch/provider.js';
import { SnmpType } from '../message/snmp-pdu.js';
import type { LiveRead } from './explanation.js';

/** Reads the instance, or else the first one below the name, since people ask about objects and tables too. */
export async function liveRead(commands: CommandResponder, reach: Reach, name: Oid): Promise<LiveRead> {
  const exact = await timed(commands, reach, name, 'Get');
  if (!exact.varbind || !isException(exact.varbind)) return exact;
  const below = await timed(commands, reach, name, 'GetNext');
  if (!below.varbind) return below;
  return !isException(below.varbind) && isWithin(below.varbind.name, name) ? below : exact;
}

async function timed(commands: CommandResponder, reach: Reach, name: Oid, operation: LiveRead['operation']) {
  // Unless an exchange takes place.
  let cause = 'its subagent has too many requests waiting';
  const trace: Operation['trace'] = {
    exchange: ({ label, stats }, _pdu, _transaction, done) => {
      return (outcome) => {
        cause = `${label} ${stats.isSilent && outcome.error !== 0 ? 'did not answer in time' : describe(outcome)}`;
        done(outcome);
      };
    },
  };
  const pdu = { type: SnmpType[operation], error: 0, index: 0, varbinds: [valueless(name, ValueType.Null)] };
  const startedAt = performance.now();
  const { error, varbinds } = await commands.read(reach, pdu, { trace, within: name });
  const read: LiveRead = { operation, milliseconds: performance.now() - startedAt };
  return error === 0 ? { ...read, varbind: varbinds[0] } : { ...read, failure: `${errorName(error)}: ${cause}` };
}

function describe(outcome: Outcome): string {
  if (outcome === NO_ANSWER) return "cannot be asked; see the master's log";
  if (outcome === PROVIDER_GONE) return 'went away';
  return `${outcome.error === 0 ? 'gave a wrong answer' : 'answered with an error'}; see the master's log`;
}
