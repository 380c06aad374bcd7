// The process in which a plugin declares its objects, to a master that exists only in memory.

import { once } from 'node:events';
import { Socket } from 'node:net';
import { deserialize } from 'node:v8';
import { pack, UnpackrStream } from 'msgpackr';
import type { Agent, Subagent } from '../../../../sdk/index.js';
import { Recorder } from '../../../../sdk/mib/export/recorder.js';
import type { Recording } from '../../../../sdk/mib/export/recording.js';
import { describeError } from '../../../../sdk/objects/log.js';
import { testSubagent } from '../../../../sdk/testing/index.js';
import { loadSubagent } from '../../../plugins/runner/load-subagent.js';
import type { Report, StartOrder } from '../../../plugins/runner/messages.js';
import { stackOf } from '../../../plugins/runner/plugin-log.js';

export type RecordingOrder = Pick<StartOrder, 'code' | 'options' | 'user'>;
export type RecordingReport =
  { readonly kind: 'recorded'; readonly recording: Recording } | Extract<Report, { kind: 'failed' }>;

const control = new Socket({ fd: 3 });
const { exit } = process;
const report = (message: RecordingReport) => new Promise((sent) => control.write(pack(message), sent));
const fail = (what: string) => (error: unknown) =>
  report({ kind: 'failed', message: `${what}: ${describeError(error)}`, stack: stackOf(error) });

async function record(subagent: Subagent<unknown>, { options }: RecordingOrder): Promise<void> {
  const recorder = new Recorder();
  const setup = (agent: Agent<unknown>) => subagent.setup(recorder.watch(agent));
  const agent = await testSubagent({ ...subagent, setup }, { options: deserialize(options) });
  await report({ kind: 'recorded', recording: recorder.recording(subagent.name) });
  await agent.close();
  for (const { level, message } of agent.logs) if (level === 'warn' || level === 'error') console.error(message);
  exit(0);
}

process.on('uncaughtException', fail('uncaught error'));
process.on('unhandledRejection', fail('unhandled rejection'));
// The command is gone.
control.on('error', () => exit(1)).on('close', () => exit(1));

const [order] = await once(control.pipe(new UnpackrStream({ useRecords: false })), 'data');
loadSubagent(order).then((subagent) => record(subagent, order).catch(fail('setup failed')), fail('loading failed'));
