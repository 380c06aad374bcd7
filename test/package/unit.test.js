import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installSystemdAnalyze } from '../peers/install.js';
import { PACKAGE, project } from '../sdk/support/compiler.js';

test('systemd finds nothing wrong with the unit, and would if there were', { timeout: 120_000 }, () => {
  const { program, env } = installSystemdAnalyze();
  function verify(text) {
    const file = join(project({ 'agentxd.service': text }), 'agentxd.service');
    const { status, stderr } = spawnSync(program, ['verify', file], { env, encoding: 'utf8' });
    return { status, complaints: stderr.split('\n').filter((line) => line.includes('agentxd')) };
  }
  const unit = readFileSync(join(PACKAGE, 'packaging/agentxd.service'), 'utf8');
  expect(verify(unit)).toEqual({ status: 0, complaints: [] });
  expect(verify(unit.replace('ProtectHome', 'ProtectHouse')).complaints).toHaveLength(1);
});
