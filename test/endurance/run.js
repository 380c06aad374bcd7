// The trials that take too long for `npm test`. Each runs the built master on loopback, and throws if a promise is broken.
import { constants } from 'node:os';
import { churn } from './churn.js';
import { crashes } from './crashes.js';
import { overload } from './overload.js';
import { soak } from './soak.js';

const TRIALS = {
  churn: [churn, 120, 'SECONDS'],
  crashes: [crashes, 200, 'ROUNDS'],
  overload: [overload, 20, 'SECONDS'],
  soak: [soak, 600, 'SECONDS'],
};

const [name, given] = process.argv.slice(2);
const [trial, usual] = Object.hasOwn(TRIALS, name) ? TRIALS[name] : [];
const size = Number(given ?? usual);
if (!trial || !(size >= 1 && size <= 86_400)) {
  const forms = Object.entries(TRIALS).map(([each, [, , unit]]) => `${each} [${unit}]`);
  console.error(`usage: npm run endurance -- ${forms.join(' | ')}`);
  process.exit(1);
}

// Dying of the signal would skip the exit handler that stops the master.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(128 + constants.signals[signal]));
await trial(size);
console.log(`${name}: passed`);
