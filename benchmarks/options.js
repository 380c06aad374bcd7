import { InvalidArgumentError, program } from 'commander';
import { LINES } from './lines.js';

/** Reads the command line, or exits with the reason. */
export function parseOptions() {
  program
    .name('npm run bench --')
    .description("Measures agentxd beside Net-SNMP's snmpd, on loopback.")
    .argument('[line...]', 'names of lines, or parts of names (default: all)')
    .option('--rounds <count>', 'rounds for each side of a line', parseRounds, 5)
    .option('--seconds <seconds>', 'length of a round', parseSeconds, 0.8)
    .option('--warm-up <seconds>', 'unmeasured load before the first round', parseSeconds, 2)
    .addHelpText('after', `\nLines:\n${LINES.map(({ name, title }) => `  ${name.padEnd(15)}${title}`).join('\n')}`)
    .parse();

  const parts = program.args;
  const unknown = parts.find((part) => !LINES.some(({ name }) => name.includes(part)));
  if (unknown) program.error(`error: no line matches '${unknown}'; --help lists them.`);
  const lines = LINES.filter(({ name }) => parts.length === 0 || parts.some((part) => name.includes(part)));
  return { lines, settings: program.opts() };
}

function parseRounds(text) {
  const rounds = Number(text);
  if (Number.isInteger(rounds) && rounds >= 1 && rounds <= 100) return rounds;
  throw new InvalidArgumentError('Give a whole number from 1 to 100.');
}

function parseSeconds(text) {
  const seconds = Number(text);
  if (seconds >= 0.01 && seconds <= 60) return seconds;
  throw new InvalidArgumentError('Give a number from 0.01 to 60.');
}
