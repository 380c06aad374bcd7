// A table in which managers create and destroy rows. The SDK runs RowStatus, so `create` sees only finished rows.
//
//   npx agentxd run --config examples/row-status/agentxd.yaml &
//   AGENT='-v2c -c public 127.0.0.1:1161' ENTRY=1.3.6.1.4.1.32473.4.1.1
//   snmpset $AGENT $ENTRY.2.1 a 192.0.2.1 $ENTRY.4.1 i 4    # row 1: an address, and createAndGo
//   snmpset $AGENT $ENTRY.4.2 i 5                           # row 2: createAndWait
//   snmpset $AGENT $ENTRY.2.2 a 192.0.2.2 $ENTRY.4.2 i 1    #        an address, and active
//   snmpset $AGENT $ENTRY.4.1 i 6                           # row 1: destroy
//   snmpwalk $AGENT $ENTRY
import { defineSubagent } from 'agentxd/sdk';

interface Probe {
  id: number;
  address: string;
  interval: number;
  status: 'active' | 'notInService';
}

export default defineSubagent({
  name: 'probes',
  setup(agent) {
    const probes = new Map<number, Probe>();

    agent.table('1.3.6.1.4.1.32473.4.1', {
      index: [{ name: 'id', type: 'Integer32', range: [1, 100] }],
      columns: {
        // With no default, a row cannot become active without it.
        address: { id: 2, type: 'IpAddress', writable: 'whileInactive' },
        interval: { id: 3, type: 'Unsigned32', range: [1, 3600], writable: true, default: 60 },
        status: { id: 4, type: 'RowStatus' },
      },
      rows: () => probes.values(),
      create: (probe) => probes.set(probe.id, probe),
      set: (probe, changes) => Object.assign(probe, changes),
      destroy: (probe) => probes.delete(probe.id),
    });
  },
});
