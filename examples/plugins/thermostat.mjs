// Asynchronous callbacks, labels and a refused set. thermostat.yaml gives it a process of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { defineSubagent, SnmpError } from 'agentxd/sdk';

export default defineSubagent({
  name: 'thermostat',
  setup(agent) {
    // Stands in for a device on a slow bus.
    const device = { target: 21, mode: 'auto' };
    const write = async (change) => {
      await sleep(10);
      Object.assign(device, change);
    };

    agent.scalar('1.3.6.1.4.1.32473.2.1', {
      type: 'Integer32',
      range: [5, 30],
      get: () => device.target,
      test() {
        if (device.mode === 'off') throw new SnmpError('inconsistentValue');
      },
      set: (target) => write({ target }),
    });

    agent.scalar('1.3.6.1.4.1.32473.2.2', {
      type: 'Integer32',
      enum: { off: 1, auto: 2 },
      get: () => device.mode,
      set: (mode) => write({ mode }),
    });

    agent.scalar('1.3.6.1.4.1.32473.2.3', { type: 'DisplayString', get: () => agent.options.room });
  },
});
