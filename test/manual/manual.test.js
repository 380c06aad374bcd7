import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseConfig } from '../../dist/master/config/load.js';
import { loadPluginSettings } from '../../dist/master/config/plugin-settings.js';
import { createManager } from '../../master/index.js';
import { startAgentxd } from '../peers/agentxd.js';
import { freePort } from '../peers/process.js';
import { PACKAGE, project, runNode, typeCheck } from '../sdk/support/compiler.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(PACKAGE, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const FENCED = /^```(\w*)\n(.*?)^```$/gms;

const read = (path) => readFileSync(join(PACKAGE, path), 'utf8');
const prose = (page) => read(page).replace(FENCED, '');

function samples(language, pages = PAGES) {
  return pages.flatMap((page) =>
    [...read(page).matchAll(FENCED)].filter(([, tag]) => tag === language).map(([, , code]) => ({ page, code })),
  );
}

function linksOf(page) {
  return [...prose(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

/** As GitHub makes them. */
function anchorsOf(page) {
  return [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every relative link and anchor resolves', () => {
  const links = PAGES.flatMap(linksOf);
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(PACKAGE, target)) || (anchor && !anchorsOf(target).includes(anchor));
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter(isBroken)).toEqual([]);
});

test("the README's table lists every page", () => {
  const listed = [...read('README.md').matchAll(/^\| \[.*?\]\((.*?)\)/gm)].map(([, page]) => page);
  expect(listed).toEqual(expect.arrayContaining(PAGES.slice(1)));
});

test('every TypeScript sample compiles', () => {
  const [hello, ...others] = samples('ts');
  const files = {
    'hello.ts': hello.code,
    'ups.ts': hello.code,
    '_greenhouse-mib.ts': read('examples/from-mib/plugins/_greenhouse-mib.ts'),
    'world.d.ts': read('test/manual/world.d.ts'),
  };
  for (const [i, { page, code }] of others.entries()) {
    const hasOwnImports = code.includes('import ');
    files[`${page.replace(/\W/g, '-')}-${i}.ts`] =
      `${hasOwnImports ? '' : "import { SnmpError } from 'agentxd/sdk';\n"}${code}`;
  }
  expect(others.length).toBeGreaterThan(15);
  expect(typeCheck(files, { noUncheckedIndexedAccess: true })).toEqual({ status: 0, output: '' });
});

test("the README's plugin is served", async () => {
  const [{ code }] = samples('ts', ['README.md']);
  const agent = await startAgentxd({}, { plugins: { 'hello.ts': code } });
  onTestFinished(() => agent.stop());
  const manager = createManager({ address: `127.0.0.1:${agent.port}`, community: 'public' });
  onTestFinished(() => manager.close());
  const [{ value }] = await manager.get(['1.3.6.1.4.1.32473.9.1.0']);
  expect(Buffer.from(value).toString()).toBe('Hello');
});

test('the embedding sample prints its object and ends', async () => {
  const [{ code }] = samples('ts', ['docs/embedding.md']);
  const folder = project({ 'main.js': code.replace(':1161', `:${await freePort('udp')}`) });
  expect(runNode(folder, 'main.js')).toEqual({
    status: 0,
    output: expect.stringMatching(/^1\.3\.6\.1\.4\.1\.32473\.1\.0 \d+$/m),
  });
});

/** A folder with the files that the samples name. The certificates come from the manual's own commands. */
function sampleFolder() {
  const folder = project({ 'poller.secret': 'a long secret\n' });
  for (const name of ['plugins', 'mibs']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'mibs/greenhouse.txt'), read('examples/from-mib/EXAMPLE-GREENHOUSE-MIB.txt'));
  const { code } = samples('sh', ['docs/transports.md']).find((sample) => sample.code.includes('openssl'));
  execFileSync('sh', ['-ec', code], { cwd: folder, stdio: 'pipe' });
  return folder;
}

test('every YAML sample loads', async () => {
  const folder = sampleFolder();
  onTestFinished(() => vi.unstubAllEnvs());
  const found = samples('yaml');
  expect(found.length).toBeGreaterThan(10);
  for (const [i, { page, code }] of found.entries()) {
    for (const [, name] of code.matchAll(/env: (\w+)/g)) vi.stubEnv(name, `the secret ${name}`);
    const file = join(folder, `${page.replace(/\W/g, '-')}-${i}.yaml`);
    writeFileSync(file, code);
    const loading =
      page === 'docs/plugins.md'
        ? loadPluginSettings(file)
        : parseConfig(/^listen:/m.test(code) ? code : `${code}listen: 127.0.0.1:1161\n`, file);
    await expect(loading).resolves.toBeTypeOf('object');
  }
});
