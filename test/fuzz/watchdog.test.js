import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('a loop without end is named, and ends its process', () => {
  const watchdog = new URL('watchdog.js', import.meta.url);
  const script = `import('${watchdog}').then(({ startWatchdog }) => { startWatchdog('fuzz', 50).begin(7); for (;;); })`;
  const { signal, stderr } = spawnSync(process.execPath, ['-e', script], { encoding: 'utf8', timeout: 20_000 });
  expect([signal, stderr]).toEqual(['SIGKILL', 'a case hangs; repeat it with: fuzz --case 7\n']);
});
