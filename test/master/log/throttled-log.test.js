import pino from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ThrottledLog } from '../../../master/log/throttled-log.js';

test('a burst passes, then a trickle, and what was held back is counted', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const lines = [];
  const logger = pino({ base: undefined, timestamp: false }, { write: (line) => lines.push(JSON.parse(line)) });
  const log = new ThrottledLog(logger, 2, 1);
  log.write('debug', 'below the level, so it costs nothing');
  for (const message of 'abcd') log.warn(message);
  vi.advanceTimersByTime(1000);
  for (const message of 'ef') log.warn(message);
  expect(lines).toEqual([
    { level: 40, msg: 'a' },
    { level: 40, msg: 'b' },
    { level: 40, msg: 'e', suppressed: 2 },
  ]);
});

test('routine lines hide no warning', () => {
  const lines = [];
  const logger = pino({ level: 'debug' }, { write: (line) => lines.push(JSON.parse(line).msg) });
  const log = new ThrottledLog(logger, 1, 0);
  for (const level of ['debug', 'debug', 'info', 'info', 'warn', 'warn']) log.write(level, level);
  expect(lines).toEqual(['debug', 'info', 'warn']);
});
