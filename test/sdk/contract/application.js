// Runs the contract's subagent with `connect`, and prints each state of its session: node application.js MASTER
import { connect } from 'agentxd/sdk';
import subagent from './subagent/index.js';

const session = await connect(subagent, { master: process.argv[2] });
console.log(`state ${session.state}`);
session.on('state', (state) => console.log(`state ${state}`));
process.once('SIGTERM', () => session.close());
