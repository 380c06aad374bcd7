// The other half of the set. listener.ts says how to run both.
import { defineSubagent, SnmpError } from 'agentxd/sdk';

const TELNET = 23;

export default defineSubagent({
  name: 'firewall',
  setup(agent) {
    let openPort = 8080;

    agent.scalar('1.3.6.1.4.1.32473.7.1', {
      name: 'firewallOpenPort',
      type: 'Integer32',
      range: [1, 65535],
      get: () => openPort,
      test(port) {
        if (port === TELNET) throw new SnmpError('wrongValue');
      },
      // With no `undo`, the SDK takes a commit back by calling this with the earlier port.
      set(port) {
        openPort = port;
        agent.log.info(`port ${port} is open`);
      },
    });
  },
});
