import { ROOT } from './root.js';

/** A declaration and its first value, for the scalars 1.1, 1.2 and so on. */
const SCALARS = [
  [{ type: 'Integer32' }, -5],
  [{ type: 'Unsigned32' }, 2 ** 32 - 1],
  [{ type: 'Gauge32' }, 2 ** 40],
  [{ type: 'Counter32' }, 2 ** 32 + 7],
  [{ type: 'Counter64' }, 2n ** 64n - 1n],
  [{ type: 'TimeTicks' }, 360_000],
  [{ type: 'OctetString' }, Uint8Array.of(0, 255)],
  [{ type: 'ObjectIdentifier' }, '1.3.6.1.4.1.32473'],
  [{ type: 'IpAddress' }, '192.0.2.1'],
  [{ type: 'Integer32', enum: { up: 1, down: 2 } }, 'down'],
  [{ type: 'Bits', bits: { fan: 0, pump: 1, horn: 9 } }, ['fan', 'horn']],
  [{ type: 'DisplayString' }, 'text'],
  [{ type: 'SnmpAdminString' }, 'é'],
  [{ type: 'TruthValue' }, false],
  [{ type: 'MacAddress' }, '00:00:5e:00:53:01'],
  [{ type: 'DateAndTime' }, new Date('2024-02-29T13:14:15.600Z')],
  [{ type: 'TimeStamp' }, new Date(0)],
  [{ type: 'StorageType' }, 'nonVolatile'],
  [{ type: 'InetAddress' }, '2001:db8::1'],
  [{ type: 'TestAndIncr' }, 41],
];

export function declareTypes(agent, note) {
  for (const [position, [syntax, value]] of SCALARS.entries()) {
    agent.scalar(`${ROOT}.1.${position + 1}`, { ...syntax, get: () => value, set: (given) => note('set', given) });
  }
}
