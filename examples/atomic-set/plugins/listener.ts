// One set across two plugins that know nothing of each other: a service moves to another port, and firewall.ts
// opens that port. If the port turns out to be taken, the firewall is put back too.
//
//   npx agentxd run --config examples/atomic-set/agentxd.yaml &
//   AGENT='-v2c -c public 127.0.0.1:1161' LISTENER=1.3.6.1.4.1.32473.6.1.0 FIREWALL=1.3.6.1.4.1.32473.7.1.0
//   snmpset $AGENT $LISTENER i 8443 $FIREWALL i 8443    # both change
//   snmpset $AGENT $LISTENER i 23 $FIREWALL i 23        # the firewall's test refuses, so neither is touched
//   snmpset $AGENT $LISTENER i 5432 $FIREWALL i 5432    # this plugin's commit fails, so the firewall's is undone
//   snmpget $AGENT $LISTENER $FIREWALL
import { defineSubagent } from 'agentxd/sdk';

export default defineSubagent({
  name: 'listener',
  setup(agent) {
    let port = 8080;

    agent.scalar('1.3.6.1.4.1.32473.6.1', {
      name: 'listenerPort',
      type: 'Integer32',
      range: [1, 65535],
      get: () => port,
      set(wanted) {
        // Stands in for binding a socket, which can fail in ways that no test foresees.
        if (wanted === 5432) throw new Error(`port ${wanted} is in use`);
        port = wanted;
      },
    });
  },
});
