import { expect, test, vi } from 'vitest';
import { ChangeWatcher } from '../../../master/plugins/change-watcher.js';
import { folderWith } from '../../support/folder.js';

test('it falls back on polling if the environment has a bad option for chokidar', async (context) => {
  vi.stubEnv('CHOKIDAR_INTERVAL', '');
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const [onChange, debug] = [vi.fn(), vi.fn()];
  const watcher = new ChangeWatcher(onChange, { debug });
  context.onTestFinished(async () => {
    await watcher.close();
    vi.useRealTimers();
    vi.unstubAllEnvs();
  });
  await watcher.follow(folderWith(context, {}), [], '1');
  expect(debug).toHaveBeenCalledWith('%s', expect.stringContaining('so changes take up to 2 s'));
  vi.advanceTimersByTime(2000);
  expect(onChange).toHaveBeenCalledOnce();
});
