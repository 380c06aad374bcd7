// Progress goes to stderr and the table to stdout, so that the table can be redirected on its own.
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROWS } from './agents.js';
import { describeMachine } from './machine.js';
import { measure } from './measure.js';
import { parseOptions } from './options.js';
import { formatReport } from './report.js';

const RESULTS = fileURLToPath(new URL('results', import.meta.url));

async function run({ lines, settings }) {
  const machine = await describeMachine();
  const results = { date: new Date().toISOString(), machine, settings: { ...settings, rows: ROWS }, lines: [] };
  for (const [index, line] of lines.entries()) {
    process.stderr.write(`[${index + 1}/${lines.length}] ${line.name} `);
    const result = await measure(line, settings, () => process.stderr.write('.'));
    console.error(` ${result.metrics.map(({ label, ratio }) => `${label} x${ratio.median.toFixed(2)}`).join(', ')}`);
    results.lines.push(result);
  }
  console.log(`\n${formatReport(results)}`);

  const path = join(RESULTS, `${results.date.replaceAll(':', '-')}.json`);
  mkdirSync(RESULTS, { recursive: true });
  writeFileSync(path, `${JSON.stringify(results, null, 2)}\n`);
  console.error(`\nEvery round is in ${relative(process.cwd(), path)}`);
}

// Dying of the signal would skip the exit handler that stops the agents.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(128 + constants.signals[signal]));

try {
  await run(parseOptions());
} catch (error) {
  console.error(`\n${error.message}`);
  process.exit(1);
}
