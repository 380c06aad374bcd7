// node embedded.js PORT: the table in the master's own thread.
import { createMaster } from 'agentxd';
import table from './table-plugin.js';

const master = createMaster({ listen: `127.0.0.1:${process.argv[2]}`, communities: { name: 'public', read: 'all' } });
await master.attach(table);
await master.start();
console.log('ready');
