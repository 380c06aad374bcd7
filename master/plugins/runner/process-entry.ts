import { Socket } from 'node:net';
import { pack, UnpackrStream } from 'msgpackr';
import type { Report } from './messages.js';
import { pipeChannel } from './pipe-channel.js';
import { runPlugin } from './run-plugin.js';

// The supervisor opens these beside the three standard streams.
const agentx = pipeChannel(3);
const control = new Socket({ fd: 4 });
const { exit } = process;

const obey = runPlugin(agentx, {
  report: (report: Report) => control.writable && control.write(pack(report)),
  exit: (code) => control.end(() => exit(code)),
});
control.pipe(new UnpackrStream({ useRecords: false })).on('data', obey);
// A service manager signals every process of the service at once.
process.on('SIGTERM', () => obey({ kind: 'stop' }));
// The master is gone.
control.on('error', () => exit(1));
control.on('close', () => exit(1));
