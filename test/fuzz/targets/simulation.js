import { deepEqual } from 'node:assert/strict';
import { simulate } from '../../simulation/simulate.js';

/** Each case is a whole simulation, and counts as accepted if a set took effect and a walk found something in it. */
export default {
  name: 'simulation',
  round: 1,
  start: () => ({
    async attempt(random) {
      const { violations, outcomes } = await simulate(random);
      deepEqual(violations, []);
      return outcomes.has('Set noError') && outcomes.has('found');
    },
  }),
};
