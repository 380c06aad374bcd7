import { loadGenerator } from './load-generator.js';

/** Measures one line on fresh agents, so that its figures do not depend on which lines ran before it. */
export async function measure(line, { rounds, seconds, warmUp }, onRound) {
  const sides = [];
  try {
    for (const [name, start] of Object.entries(line.sides)) sides.push({ name, agent: await start() });
    const generators = sides.map((side) => ({ ...side, generate: loadGenerator(side.agent.port, line.load) }));
    for (const side of generators) await sample(line, side, warmUp);

    const samples = [];
    for (let round = 0; round < rounds; round++) {
      const pair = {};
      // Taking turns to go first cancels a steady drift in the machine's speed.
      for (const side of round % 2 ? generators.toReversed() : generators) {
        pair[side.name] = await sample(line, side, seconds);
      }
      samples.push(pair);
      onRound();
    }
    return {
      name: line.name,
      title: line.title,
      metrics: line.metrics.map((metric) => compare(metric, samples)),
      generatorCpu: bySide('cpuShare', samples),
    };
  } finally {
    await Promise.all(sides.map(({ agent }) => agent.stop()));
  }
}

async function sample(line, { name, agent, generate }, seconds) {
  try {
    return await generate(seconds);
  } catch (error) {
    throw new Error(`${line.name}, ${name}: ${error.message}\nIts last output:\n${agent.output().slice(-2000)}`);
  }
}

function compare(metric, samples) {
  const { key } = metric;
  return {
    ...metric,
    ...bySide(key, samples),
    // Taken within each round, where both sides met the most nearly equal machine.
    ratio: summarise(samples.map(({ agentxd, snmpd }) => agentxd[key] / snmpd[key])),
  };
}

function bySide(key, samples) {
  return {
    agentxd: summarise(samples.map(({ agentxd }) => agentxd[key])),
    snmpd: summarise(samples.map(({ snmpd }) => snmpd[key])),
  };
}

function summarise(rounds) {
  const sorted = rounds.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted.at(-1), rounds };
}
