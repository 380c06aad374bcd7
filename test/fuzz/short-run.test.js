import './confinement.js';
import { expect, onTestFinished, test } from 'vitest';
import { Campaign } from './campaign.js';

const SEED = Number(process.env.SEED ?? 2741);

test.each([
  ['ber', 2],
  ['usm', 1],
  ['agentx-master', 1],
  ['agentx-subagent', 1],
  ['smi', 1],
  ['snmpd-conf', 1],
  ['pass-persist', 1],
  ['state', 1],
  ['control', 1],
])('%s stands up to mutated input, of which it accepts some and refuses some', async (name, rounds) => {
  const campaign = new Campaign((await import(`./targets/${name}.js`)).default, SEED);
  onTestFinished(() => campaign.close());
  for (let i = 0; i < rounds; i++) await campaign.round();
  expect(campaign.accepted).toBeGreaterThan(0);
  expect(campaign.accepted).toBeLessThan(campaign.cases);
});
