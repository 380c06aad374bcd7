import { defineSubagent } from 'agentxd/sdk';

/** Each SMI type with its lowest and its highest value. */
const EXTREMES = [
  ['Integer32', -(2 ** 31), 2 ** 31 - 1],
  ['Unsigned32', 0, 2 ** 32 - 1],
  ['Counter32', 0, 2 ** 32 - 1],
  ['Counter64', 0n, 2n ** 64n - 1n],
  ['TimeTicks', 0, 2 ** 32 - 1],
  ['IpAddress', '0.0.0.0', '255.255.255.255'],
  ['ObjectIdentifier', '0.0', `1.3${'.4294967295'.repeat(126)}`],
  ['OctetString', '', 'x'.repeat(3000)],
  ['Opaque', Uint8Array.of(0x05, 0x00), Uint8Array.of(0x04, 0x02, 0xff, 0xff)],
];

/** Below `options.root` it serves the nth type at .1.n.1.0 and .1.n.2.0, and a writable integer at .2.0. */
export default defineSubagent({
  name: 'extremes',
  setup(agent) {
    const variable = (oid, type, first) => {
      let value = first;
      agent.scalar(`${agent.options.root}.${oid}`, {
        type,
        get: () => value,
        set(next) {
          value = next;
        },
      });
    };
    for (const [position, [type, lowest, highest]] of EXTREMES.entries()) {
      variable(`1.${position + 1}.1`, type, lowest);
      variable(`1.${position + 1}.2`, type, highest);
    }
    variable('2', 'Integer32', 0);
  },
});
