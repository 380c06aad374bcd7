import { access, chmod } from 'node:fs/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { refuseWorldWritable } from '../../../master/plugins/inputs.js';
import { makeHome, removeHome } from '../../peers/process.js';

// Only root could mount a file system.
vi.mock('node:fs/promises', { spy: true });

test('mode 0777 is accepted only on a read-only mount, as Kubernetes makes for a ConfigMap', async () => {
  const folder = makeHome();
  onTestFinished(() => removeHome(folder));
  await chmod(folder, 0o777);
  access.mockRejectedValueOnce({ code: 'EACCES' }).mockRejectedValueOnce({ code: 'EROFS' });
  await expect(refuseWorldWritable(folder)).rejects.toThrow('is world-writable');
  await expect(refuseWorldWritable(folder)).resolves.toBeUndefined();
});
