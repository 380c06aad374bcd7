// Written by `agentxd mib types`. Run that again instead of editing this file.
// biome-ignore-all format: generated

/** The definitions of EXAMPLE-GREENHOUSE-MIB. */
export const mib = {
  /** A greenhouse with a vent, and beds that are watered. */
  greenhouseMIB: '1.3.6.1.4.1.32473.8',

  ghNotifications: '1.3.6.1.4.1.32473.8.0',

  ghObjects: '1.3.6.1.4.1.32473.8.1',

  /** The temperature of the air. */
  ghTemperature: {
    kind: 'scalar',
    name: 'ghTemperature',
    oid: '1.3.6.1.4.1.32473.8.1.1',
    type: 'Integer32',
    range: [-50, 80],
    units: 'degrees Celsius',
  },

  /** The position of the roof vent. */
  ghVent: {
    kind: 'scalar',
    name: 'ghVent',
    oid: '1.3.6.1.4.1.32473.8.1.2',
    type: 'Integer32',
    enum: { closed: 1, open: 2 },
    writable: true,
  },

  /** The beds that are planted. */
  ghBedTable: {
    kind: 'table',
    name: 'ghBedTable',
    oid: '1.3.6.1.4.1.32473.8.1.3',
    index: [{ name: 'ghBedNumber', oid: '1.3.6.1.4.1.32473.8.1.3.1.1', type: 'Unsigned32', range: [1, 99] }],
    columns: {
      /** What grows in the bed. */
      ghBedCrop: { id: 2, type: 'DisplayString', size: [1, 32], writable: true },
      /** How much water the bed gets each day. */
      ghBedWater: { id: 3, type: 'Unsigned32', range: [0, 100], units: 'litres', writable: true, default: 10 },
      /** Plants and clears the bed. Any column may change while it is active. */
      ghBedStatus: { id: 4, type: 'RowStatus', writable: true },
    },
  },

  /** A bed has been cleared. */
  ghBedCleared: {
    kind: 'notification',
    name: 'ghBedCleared',
    oid: '1.3.6.1.4.1.32473.8.0.1',
    objects: [
      {
        name: 'ghBedCrop',
        oid: '1.3.6.1.4.1.32473.8.1.3.1.2',
        type: 'DisplayString',
        size: [1, 32],
        index: [{ name: 'ghBedNumber', oid: '1.3.6.1.4.1.32473.8.1.3.1.1', type: 'Unsigned32', range: [1, 99] }],
      },
    ],
  },
} as const;
