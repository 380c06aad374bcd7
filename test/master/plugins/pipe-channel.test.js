import { execFileSync } from 'node:child_process';
import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { pipeChannel } from '../../../master/plugins/runner/pipe-channel.js';
import { folderWith } from '../../support/folder.js';

function openPipe(context) {
  const path = join(folderWith(context, {}), 'pipe');
  execFileSync('mkfifo', [path]);
  const channel = pipeChannel(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  context.onTestFinished(() => channel.close());
  return { channel, peer: new Socket({ fd: openSync(path, 'w'), readable: false }) };
}

async function readToEnd(channel) {
  const chunks = [];
  await new Promise((closed) => channel.start((chunk) => chunks.push(chunk), closed));
  return Buffer.concat(chunks);
}

test('a chunk is not overwritten by later ones', async (context) => {
  const { channel, peer } = openPipe(context);
  const sent = Buffer.from(Uint32Array.from({ length: 100_000 }, (_, i) => i).buffer);
  peer.write(sent, () => peer.destroy());
  expect((await readToEnd(channel)).equals(sent)).toBe(true);
});

test('what comes before the start is kept, and so is the end', async (context) => {
  const { channel, peer } = openPipe(context);
  await new Promise((written) => peer.write('early', written));
  peer.destroy();
  await sleep(20);
  expect(String(await readToEnd(channel))).toBe('early');
});
