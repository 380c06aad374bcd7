import { existsSync, statSync, writeFileSync } from 'node:fs';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { askMaster } from '../../../master/control/client.js';
import { decode, encode, MAX_REQUEST_BYTES } from '../../../master/control/protocol.js';
import { runAgentxd } from '../../peers/agentxd.js';
import { embeddedMaster } from '../../support/embedded.js';

const send = (state, bytes) => buffer(createConnection(join(state, 'control')).end(bytes)).then(decode, () => {});

test('only the owner can use it, and it goes with the master', async (context) => {
  const { master, state, ask } = await embeddedMaster(context);
  expect(statSync(join(state, 'control')).mode & 0o777).toBe(0o600);
  await master.stop();
  expect(existsSync(join(state, 'control'))).toBe(false);
  expect(await ask('status')).toEqual({
    status: 3,
    stdout: '',
    stderr: `agentxd: ${state}: no master runs with this state folder; start one, or name its folder with --state\n`,
  });
});

test('a folder too deep for a socket works, and is found through a file that is otherwise at fault', async (context) => {
  const { home } = await embeddedMaster(context);
  const deep = 'd'.repeat(150);
  await embeddedMaster(context, { state: join(home, deep) });
  writeFileSync(join(home, 'a.yaml'), `State: ${deep}\nusers: [{ name: { env: UNSET } }]`);
  expect((await runAgentxd(['status', '--config', join(home, 'a.yaml')])).stdout).toContain(`pid ${process.pid},`);
});

test('what is no request is refused, and a silent client holds up no other', async (context) => {
  const { state } = await embeddedMaster(context);
  const silent = createConnection(join(state, 'control')).on('error', () => {});
  context.onTestFinished(() => silent.destroy());
  const unknown = { error: expect.stringContaining('does not know this request') };
  for (const bytes of ['', 'status\n', encode({ command: 'constructor' }), Buffer.from('ddffffffff', 'hex')])
    expect(await send(state, bytes)).toEqual(unknown);
  expect(await send(state, encode({ command: 'explain', oid: 7 }))).toEqual({ error: expect.stringMatching(/^oid: /) });
  const padded = (length) => encode({ command: 'status', pad: Buffer.alloc(length - 25) });
  expect(padded(MAX_REQUEST_BYTES)).toHaveLength(MAX_REQUEST_BYTES);
  expect(await send(state, padded(MAX_REQUEST_BYTES))).toHaveProperty('result');
  expect(await send(state, padded(MAX_REQUEST_BYTES + 1))).toBeUndefined();
  expect((await askMaster(state, 'status')).pid).toBe(process.pid);
});
