// Progress goes to stderr and the table to stdout, so that the table can be redirected on its own.
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROWS } from './agents.js';
import { describeMachine } from './machine.js';
import { measure } from './measure.js';
import { parseOptions } from './options.js';
import { drawPlots } from './plots.js';
import { formatReport } from './report.js';

const RESULTS = fileURLToPath(new URL('results', import.meta.url));

async function run({ lines, settings }) {
  const machine = await describeMachine();
  const results = { date: new Date().toISOString(), machine, settings: { ...settings, rows: ROWS }, lines: [] };
  for (const [index, line] of lines.entries()) {
    process.stderr.write(`[${index + 1}/${lines.length}] ${line.name} `);
    const result = await measure(line, settings, () => process.stderr.write('.'));
    console.error();
    results.lines.push(result);
  }
  console.log(`\n${formatReport(results)}`);

  const folder = join(RESULTS, results.date.replaceAll(':', '-'));
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'results.json'), `${JSON.stringify(results, null, 2)}\n`);
  for (const [name, svg] of await drawPlots(results.lines)) writeFileSync(join(folder, name), svg);
  console.error(`\nEvery round, and the plots, are in ${relative(process.cwd(), folder)}`);
}

// Dying of the signal would skip the exit handler that stops the agents.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(128 + constants.signals[signal]));

try {
  await run(parseOptions());
} catch (error) {
  console.error(`\n${error.message}`);
  process.exit(1);
}
