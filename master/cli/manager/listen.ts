import { SNMP_TRAP_OID, SYS_UP_TIME } from '../../../sdk/smi/notification.js';
import { formatOid } from '../../../sdk/smi/oid.js';
import { badArgument } from '../../manager/arguments.js';
import { type Notification, listen as openReceiver } from '../../manager/listen.js';
import type { Reading } from '../../manager/readings.js';
import { type Flags, userOf } from './flags.js';
import { jsonReading, jsonText } from './json.js';
import type { Output } from './output.js';

export async function listen(words: string[], flags: Flags, output: Output): Promise<void> {
  const user = userOf(flags);
  if (!user && !flags.c) throw badArgument('-c', 'give a community to receive from, or a user with -u');
  const address = words.length > 0 ? words : ['udp:0.0.0.0:162'];
  const receiver = await openReceiver({
    address,
    communities: flags.c,
    users: user && [user],
    engineId: flags.e,
    onWarning: (message) => console.error(`agentxd: ${message}`),
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, receiver.close);
  console.error(`agentxd: listening on ${address.join(', ')}${user ? ` as the engine ${receiver.engineId}` : ''}`);
  for await (const notification of receiver)
    await output.line(flags.json ? asJson(notification) : asText(notification, output));
}

/** The community is a secret, and this output tends to be kept. */
function asJson({ community: _, varbinds, ...rest }: Notification): string {
  return jsonText({ time: new Date().toISOString(), ...rest, varbinds: varbinds.map(jsonReading) });
}

/** The varbinds are on one line with tabs between them, as snmptrapd has them. */
function asText({ kind, version, from, user, v1, oid, upTime, varbinds }: Notification, output: Output): string {
  const heading = [
    `${new Date().toISOString()} ${version} ${kind} from ${from.transport.toUpperCase()}: [${from.address}]:${from.port}`,
    user && `user ${user}`,
    v1 &&
      `enterprise ${output.oid(v1.enterprise)}, agent ${v1.agentAddress}, generic ${v1.generic}, specific ${v1.specific}`,
  ];
  const all: Reading[] = [
    { oid: formatOid(SYS_UP_TIME), type: 'TimeTicks', value: upTime },
    { oid: formatOid(SNMP_TRAP_OID), type: 'ObjectIdentifier', value: oid },
    ...varbinds,
  ];
  return `${heading.filter(Boolean).join(', ')}\n${all.map((reading) => output.text(reading)).join('\t')}`;
}
