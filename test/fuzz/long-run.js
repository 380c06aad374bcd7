import './confinement.js';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { Campaign } from './campaign.js';

// What run.js has vitest run.

/** A rig is held until its test ends, so a long run is many short tests. */
const SLICE_SECONDS = 2;
const MAX_GROWTH_MB = 64;

const { names, seconds, seed, only } = inject('fuzz');
const slices = only === undefined ? Math.max(Math.ceil(seconds / SLICE_SECONDS), 1) : 1;

function megabytesHeld() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return Math.round((heapUsed + arrayBuffers) / 2 ** 20);
}

describe.for(names)('%s', (name) => {
  let campaign;
  let startedAt;
  let hasFailed = false;
  const held = [];
  // The first slice loads modules and fills caches.
  const warm = () => held[1] ?? held[0];

  beforeAll(async () => {
    campaign = new Campaign((await import(`./targets/${name}.js`)).default, seed);
    startedAt = process.uptime();
  });

  // The one after the last slice only weighs what that has left.
  test.for(Array.from({ length: slices + 1 }, (_, i) => i + 1))('slice %i', async (slice, { onTestFailed }) => {
    if (hasFailed) return;
    onTestFailed(() => {
      hasFailed = true;
    });
    held.push(megabytesHeld());
    expect(held.at(-1) - warm(), 'megabytes that memory has grown by').toBeLessThan(MAX_GROWTH_MB);
    if (slice > slices) return;
    do await campaign.round(only);
    while (only === undefined && process.uptime() - startedAt < (slice * seconds) / slices);
  });

  afterAll(async () => {
    await campaign.close();
    const memory = `memory ${warm()} to ${held.at(-1)} MB`;
    console.log(
      `${name}: ${campaign.cases} cases, ${campaign.accepted} accepted, ${memory}${hasFailed ? ', FAILED' : ''}`,
    );
  });
});
