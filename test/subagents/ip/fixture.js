import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { endianness, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { parseIpAddress } from '../../../sdk/smi/ip-address.js';
import { testSubagent } from '../../../sdk/testing/index.js';
import ip from '../../../subagents/ip/index.js';

export const MIB_2 = '1.3.6.1.2.1';

/** The subagent on a root with these files. A `{ link }` is a symbolic link. Names are given below mib-2. */
export async function hostWith(files, options = {}) {
  const root = mkdtempSync(join(tmpdir(), 'ip-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (contents) => {
    for (const [file, content] of Object.entries(contents)) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      if (typeof content === 'object') symlinkSync(content.link, join(root, file));
      else writeFileSync(join(root, file), content, { mode: 0o755 });
    }
  };
  write(files['proc/net'] ? files : { 'proc/net/snmp': '', ...files });
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const agent = await testSubagent(ip, { options: { root, ...options } });
  onTestFinished(() => agent.close());

  const now = performance.now.bind(performance);
  let skipped = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + skipped);
  onTestFinished(() => clock.mockRestore());

  return {
    agent,
    root,
    get: (name) => agent.get(`${MIB_2}.${name}`),
    /** Values by what follows `name`. */
    async walk(name) {
      const prefix = `${MIB_2}.${name}`;
      const values = Object.entries(await agent.walk(prefix));
      return Object.fromEntries(values.map(([oid, value]) => [oid.slice(prefix.length + 1), value]));
    },
    /** Writes files, and lets everything that is kept expire. */
    later(contents) {
      write(contents);
      skipped += 61_000;
      vi.setSystemTime(Date.now() + 61_000);
    },
  };
}

/** An address as the socket and route files print it. */
export function kernelHex(address) {
  const bytes = Buffer.from(parseIpAddress(address));
  return (endianness() === 'LE' ? bytes.swap32() : bytes).toString('hex').toUpperCase();
}

/** An InetAddressType and an InetAddress as an index. */
export function inet(address) {
  const bytes = parseIpAddress(address);
  return [bytes.length === 4 ? 1 : 2, bytes.length, ...bytes].join('.');
}
