import './confinement.js';
import { setImmediate as turn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { resolveHost } from '../../master/config/snmpd/sources.js';
import { readBytes } from '../../master/config/text-file.js';
import { Campaign } from './campaign.js';

function campaignOf(attempt) {
  const campaign = new Campaign({ name: 'planted', round: 20, start: () => ({ attempt }) }, 5);
  onTestFinished(() => campaign.close());
  return campaign;
}

test('a failure names the seed and the case that repeat it', async () => {
  const attempt = (random) => expect(random.below(1000)).toBeLessThan(990);
  const campaign = campaignOf(attempt);
  const untilFailure = () => campaign.round().then(untilFailure, (error) => error.message);
  const message = await untilFailure();
  expect(message).toContain(`npm run fuzz -- planted --seed 5 --case ${campaign.cases}`);
  await expect(campaignOf(attempt).round(campaign.cases)).rejects.toThrow(message);
});

test('what is thrown in a callback fails its case', async () => {
  const campaign = campaignOf(async () => {
    setImmediate(() => {
      throw new Error('escaped');
    });
    await turn();
  });
  await expect(campaign.round()).rejects.toThrow(/^escaped\n.* --case 0$/);
});

test('the product sees no file outside the folder, and asks no resolver', async () => {
  await expect(readBytes(import.meta.filename, { maxKibibytes: 64 })).rejects.toThrow(/no such file|not exist/);
  // The system's resolver would give this address back.
  expect(await resolveHost('127.0.0.1', 4)).toEqual([]);
});
