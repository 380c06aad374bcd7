import { loadGenerator } from './load-generator.js';

/** Measures one line on fresh agents, so that its figures do not depend on which lines ran before it. */
export async function measure(line, { rounds, seconds, warmUp }, onProgress) {
  const agents = [];
  try {
    const sides = [];
    for (const { name, start, load, trial } of line.sides) {
      const agent = await start?.();
      if (agent) agents.push(agent);
      const take = trial ?? loadGenerator(agent.port, { ...line.load, ...load });
      sides.push({ name, samples: [], take: (length) => take(length).catch((error) => blame(name, agent, error)) });
    }
    if (line.load) for (const { take } of sides) await take(warmUp);

    for (let round = 0; round < rounds; round++) {
      // Reversing the order cancels a steady drift in the machine's speed.
      for (const { samples, take } of round % 2 ? sides.toReversed() : sides) samples.push(await take(seconds));
      onProgress();
    }
    const { name, title, load, metrics } = line;
    return { name, title, load, metrics, sides: sides.map((side) => compare(side, sides[0], metrics)) };
  } finally {
    await Promise.all(agents.map((agent) => agent.stop()));
  }
}

function blame(side, agent, error) {
  throw new Error(`${side}: ${error.message}${agent ? `\nIts last output:\n${agent.output().slice(-2000)}` : ''}`);
}

function compare({ name, samples }, baseline, metrics) {
  const byKey = (keys, read) =>
    Object.fromEntries(keys.map((key) => [key, summarise(samples.map((sample, round) => read(sample, round, key)))]));
  return {
    name,
    figures: byKey(
      Object.keys(samples[0]).filter((key) => key !== 'position'),
      (sample, _, key) => sample[key],
    ),
    // Taken within each round, where the sides met the most nearly equal machine.
    ratios: byKey(
      metrics.map(({ key }) => key),
      (sample, round, key) => sample[key] / baseline.samples[round][key],
    ),
  };
}

function summarise(rounds) {
  const sorted = rounds.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted.at(-1), rounds };
}
