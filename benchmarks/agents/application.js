// node application.js MASTER: the table in an application of its own.
import { connect } from 'agentxd/sdk';
import table from './table-plugin.js';

const session = await connect(table, { master: process.argv[2] });
if (session.state === 'open') console.log('ready');
else session.once('state', () => console.log('ready'));
