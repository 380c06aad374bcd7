// A plugin that takes its OIDs, types, indexes and defaults from a MIB. In examples/from-mib:
//
//   npx agentxd mib types EXAMPLE-GREENHOUSE-MIB.txt -o plugins/_greenhouse-mib.ts    # after the MIB has changed
//   npx agentxd run --config agentxd.yaml &
//   AGENT='-v2c -c public 127.0.0.1:1161' OBJECTS=1.3.6.1.4.1.32473.8.1
//   snmpset $AGENT $OBJECTS.3.1.2.2 s basil $OBJECTS.3.1.4.2 i 4    # bed 2: a crop, and createAndGo
//   snmpwalk $AGENT $OBJECTS
import { defineSubagent, type RowOf } from 'agentxd/sdk';
import { mib } from './_greenhouse-mib.js';

export default defineSubagent({
  name: 'greenhouse',
  setup(agent) {
    let vent: keyof typeof mib.ghVent.enum = 'closed';
    const beds = new Map<number, RowOf<typeof mib.ghBedTable>>();
    beds.set(1, { ghBedNumber: 1, ghBedCrop: 'tomatoes', ghBedWater: 25 });

    agent.scalar(mib.ghTemperature, { get: () => (vent === 'open' ? 21 : 28) });
    agent.scalar(mib.ghVent, { get: () => vent, set: (position) => (vent = position) });

    agent.table(mib.ghBedTable, {
      rows: () => beds.values(),
      create: (bed) => beds.set(bed.ghBedNumber, bed),
      set: (bed, changes) => Object.assign(bed, changes),
      destroy: (bed) => beds.delete(bed.ghBedNumber),
      cleanup(change) {
        // Cleanup also follows a set that was undone, and the bed is then still there.
        if (change.action !== 'destroy' || beds.has(change.before.ghBedNumber)) return;
        const { ghBedNumber, ghBedCrop = 'nothing' } = change.before;
        void agent.notify(mib.ghBedCleared, { ghBedNumber, ghBedCrop });
      },
    });
  },
});
