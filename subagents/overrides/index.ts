import { defineSubagent, SnmpError, type TypedValue } from '../../sdk/index.js';
import type { Options, OverrideOptions } from './options.js';

export default defineSubagent<Options>({
  name: 'overrides',
  // No region is more specific than an instance, so only another registration of that instance can compete.
  priority: 1,
  setup(agent) {
    for (const override of agent.options.values ?? []) {
      let present = firstValue(override);
      agent.subtree(override.oid, {
        get: (oid) => (oid === override.oid ? present : undefined),
        next: () => undefined,
        ...(override.writable && {
          test({ oid, type }) {
            if (oid !== override.oid) throw new SnmpError('noCreation');
            if (type !== override.type) throw new SnmpError('wrongType');
          },
          set(instance) {
            present = instance;
          },
        }),
      });
    }
  },
});

function firstValue({ type, value = '', hex }: OverrideOptions): TypedValue | undefined {
  switch (type) {
    case 'Null':
      return undefined;
    case 'OctetString':
      return { type, value: hex === undefined ? value : Buffer.from(hex, 'hex') };
    case 'ObjectIdentifier':
    case 'IpAddress':
      return { type, value };
    case 'Counter64':
      return { type, value: BigInt(value) };
    default:
      return { type, value: Number(value) };
  }
}
