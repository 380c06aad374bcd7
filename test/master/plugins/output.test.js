import { rmSync, writeFileSync } from 'node:fs';
import { pack } from 'msgpackr';
import { describe, expect, test } from 'vitest';
import { eventually, ISOLATIONS, sharedHost } from './plugin-host.js';

const host = sharedHost();

describe.for(ISOLATIONS)('in a %s', { concurrent: true }, (isolation) => {
  test("logs and console output are logged under the plugin's name, as text", async () => {
    const plugin = host.plugin();
    const setup = [
      'agent.log.debug("hidden")',
      'agent.log.warn("100%s %d")',
      'agent.log.error("failed", new Error("why"))',
      'console.log("%d rows", 2, { a: 1 })',
      `console.error('{"level":"fatal"}\\nsecond')`,
      'process.stdout.write("in ")',
      'process.stdout.write(Buffer.from("parts\\r\\n"))',
      'process.stderr.write("x".repeat(9000) + "\\n")',
    ].join(';');
    plugin.write({ setup }, { isolation });
    await plugin.logs('info', `${plugin.path('.js')} is serving`);
    expect(plugin.log().map(({ level, msg }) => [level, msg])).toEqual([
      ['warn', '100%s %d'],
      ['error', `${plugin.path('.js')}:4: failed`],
      ['info', '2 rows { a: 1 }'],
      ['error', '{"level":"fatal"}\nsecond'],
      ['info', 'in parts'],
      ['warn', 'x'.repeat(8192)],
      ['info', `${plugin.path('.js')} is serving`],
    ]);
  });

  test('an unfinished line is not lost at exit', async () => {
    const plugin = host.plugin();
    plugin.write({ set: 'process.stdout.write("last words"); process.exit(1)' }, { isolation });
    await plugin.serves();
    await plugin.set();
    await plugin.logs('info', 'last words');
  });

  test('a flood is cut, and a later line says so', async () => {
    const plugin = host.plugin();
    const setup = 'for (let i = 0; i < 2e4; i++) console.log(i); setInterval(() => console.log("later"), 200)';
    plugin.write({ setup }, { isolation });
    await plugin.serves();
    await plugin.logs('info', 'later');
    const lines = plugin.log();
    expect(lines.slice(0, 1000).map(({ msg }) => msg)).toEqual(Array.from({ length: 1000 }, (_, i) => String(i)));
    expect(lines.some(({ suppressed }) => suppressed > 0)).toBe(true);
    expect(lines.length).toBeLessThan(5000);
  });
});

test.concurrent("a program's endless output leaves the other plugins serving", async () => {
  const [flood, other] = [host.plugin(), host.plugin()];
  writeFileSync(flood.path('.yaml'), '{ command: [yes, flood], startTimeout: 60 }');
  await eventually(() => expect(flood.log().some(({ suppressed }) => suppressed > 0)).toBe(true));
  other.write();
  await other.serves();
  rmSync(flood.path('.yaml'));
});

test.concurrent('reports with fields of the wrong type are passed over', async () => {
  const plugin = host.plugin();
  const odd = { toString: 0, valueOf: 0 };
  const reports = [null, 7, { kind: 'loaded', frame: odd }, { kind: 'heartbeat', memory: odd, readingMs: odd }];
  const bytes = Buffer.concat(reports.map((report) => pack(report)));
  const setup = `writeSync(4, Buffer.from('${bytes.toString('hex')}', 'hex'))`;
  plugin.write({ top: "import { writeSync } from 'node:fs';", setup }, { isolation: 'process' });
  await plugin.logs('info', `${plugin.path('.js')} is serving`);
  expect(plugin.messages('error')).toEqual([]);
});

test.concurrent('a report that outgrows its limit ends the plugin', async () => {
  const plugin = host.plugin();
  // The head of a string of 32 MB, and then 2 MB of it.
  const setup = `const bytes = Buffer.alloc(2 ** 21);
    bytes.set([0xdb, 2]);
    for (let at = 0; at < bytes.length; ) try { at += writeSync(4, bytes, at); } catch {}`;
  plugin.write({ top: "import { writeSync } from 'node:fs';", setup }, { isolation: 'process' });
  await eventually(() => expect(plugin.messages('error').join()).toContain('it wrote to file descriptor 4'));
  rmSync(plugin.path('.js'));
});

test.concurrent('an error of any length is logged with its place, and one that ends the plugin too', async () => {
  const plugin = host.plugin();
  const setup = `const huge = new Error('x'.repeat(2 ** 21)); agent.log.warn('first', huge); throw huge`;
  plugin.write({ setup }, { isolation: 'process' });
  await eventually(() => expect(plugin.messages('error').join()).toMatch(/\.js:\d+: setup failed: xxx/));
  expect(plugin.messages('warn').join()).toMatch(/\.js:\d+: first/);
  rmSync(plugin.path('.js'));
});
