import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../../../../sdk/objects/log.js';
import { askMaster } from '../../../control/client.js';
import { numberFlag } from '../../number-flag.js';
import { locate, type Whereabouts } from '../locate.js';
import { printLines } from '../text.js';
import { compare, type Order } from './rows.js';
import { Screen } from './screen.js';
import { summary, table } from './table.js';
import { View } from './view.js';

export async function top(options: Whereabouts & { interval: string; sort: Order; count?: string }): Promise<void> {
  const milliseconds = 1000 * numberFlag('--interval', options.interval, 0.1, 3600, { isWhole: false });
  const count = numberFlag('--count', options.count ?? '1', 1, 1e9);
  const folder = await locate(options);
  let snapshot = await askMaster(folder, 'snapshot');

  if (options.count === undefined && process.stdout.isTTY && process.env.TERM !== 'dumb') {
    const view = new View(snapshot, options.sort);
    const screen = new Screen(view);
    for (;;) {
      await sleep(milliseconds);
      await askMaster(folder, 'snapshot').then(
        (next) => view.update(next),
        (error) => view.fail(describeError(error)),
      );
      screen.draw();
    }
  }
  for (let i = 0; i < count; i++) {
    await sleep(milliseconds);
    const earlier = snapshot;
    snapshot = await askMaster(folder, 'snapshot');
    const reading = compare(snapshot, earlier, options.sort);
    printLines([...(i > 0 ? [''] : []), summary(reading), ...table(reading.rows)]);
  }
}
