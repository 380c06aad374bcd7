// Three processes of one program each own a row of one table. The master hands out the indexes, and a row goes
// when its process does.
//
//   npx agentxd run --config examples/shared-table/agentxd.yaml &
//   node examples/shared-table/workers.mjs &
//   snmpwalk -v2c -c public 127.0.0.1:1161 1.3.6.1.4.1.32473.5
import cluster from 'node:cluster';
import { connect, defineSubagent } from 'agentxd/sdk';

const { AGENTX_MASTER = 'tcp:127.0.0.1:7705' } = process.env;

const worker = defineSubagent({
  name: `worker ${process.pid}`,
  setup(agent) {
    const workers = agent.sharedTable('1.3.6.1.4.1.32473.5.1', {
      index: [{ name: 'slot', type: 'Integer32' }],
      columns: {
        pid: { id: 2, type: 'Integer32' },
        kilobytes: { id: 3, type: 'Gauge32' },
      },
    });

    // The row has no `slot`, so the master chooses one.
    const row = workers.addRow({
      pid: process.pid,
      get kilobytes() {
        return Math.round(process.memoryUsage.rss() / 1024);
      },
    });
    row.ready.then(({ slot }) => console.log(`Process ${process.pid} has row ${slot}`));
  },
});

if (cluster.isPrimary) {
  for (let count = 0; count < 3; count++) cluster.fork();
} else {
  await connect(worker, { master: AGENTX_MASTER });
}
