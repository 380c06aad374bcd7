import { randomInt } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Argument, InvalidArgumentError, program } from 'commander';
import { startVitest } from 'vitest/node';

const NAMES = readdirSync(new URL('targets', import.meta.url)).map((file) => basename(file, '.js'));

function wholeNumber(text) {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

program
  .name('npm run fuzz --')
  .addArgument(new Argument('[target...]', 'by default all, one after another').choices(NAMES))
  .option('--seconds <N>', 'for each target', wholeNumber, 60)
  .option('--seed <N>', 'by default a random one', wholeNumber)
  .option('--case <N>', 'only the round that has this case', wholeNumber)
  .parse();
const { seconds, seed = randomInt(1e9), case: only } = program.opts();
const names = program.args.length > 0 ? [...new Set(program.args)] : NAMES;

function report(errors = []) {
  for (const { message, stack, cause } of errors) {
    console.error(cause ? `${message}\n${cause.stack?.match(/^ +at .*/gm)?.join('\n') ?? ''}` : (stack ?? message));
    process.exitCode = 1;
  }
}

console.log(`seed ${seed}`);
// The rigs need vitest's fake clock and module mocks.
const vitest = await startVitest('test', [], {
  config: false,
  root: fileURLToPath(new URL('../..', import.meta.url)),
  include: ['test/fuzz/long-run.js'],
  provide: { fuzz: { names, seconds, seed, only } },
  watch: false,
  testTimeout: 0,
  hookTimeout: 0,
  execArgv: ['--expose-gc'],
  disableConsoleIntercept: true,
  reporters: [
    {
      onTestCaseResult: (test) => report(test.result().errors),
      onTestSuiteResult: (suite) => report(suite.errors()),
      onTestRunEnd: (modules, unhandled) => report([...modules.flatMap((each) => each.errors()), ...unhandled]),
    },
  ],
});
await vitest.close();
