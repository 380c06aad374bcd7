import { isUtf8 } from 'node:buffer';
import { isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type Loader,
  type OnLoadResult,
  type OnResolveArgs,
  type OnResolveResult,
  type Plugin,
  type PluginBuild,
  transform,
} from 'esbuild';
import * as sdk from '../../sdk/index.js';
import { reportingFaults } from '../config/faults.js';
import { decodeText, readBytes } from '../config/text-file.js';
import type { Inputs } from './inputs.js';
import { SDK_KEY } from './runner/messages.js';

const SOURCE_LIMITS = { maxKibibytes: 16 * 1024 };
const LOADERS: Readonly<Record<string, Loader>> = {
  js: 'js',
  mjs: 'js',
  cjs: 'js',
  ts: 'ts',
  mts: 'ts',
  cts: 'ts',
  json: 'json',
};
const SDK_MODULE = `export const { ${Object.keys(sdk).join(', ')} } = globalThis[Symbol.for('${SDK_KEY}')];`;
/** Marks a question that this resolver has passed back to esbuild. */
const ASKED = Symbol('asked');

/**
 * Decides what goes into a plugin's bundle: its own files do, and Node loads packages from where they are, so that
 * their native modules and data files keep working.
 */
export class ModuleResolver {
  readonly #inputs: Inputs;
  readonly #searched = new Set<string>();
  readonly #packages = new Set<string>();

  constructor(inputs: Inputs) {
    this.#inputs = inputs;
  }

  get packageStamps(): string {
    return [...this.#packages].sort().join('\n');
  }

  get plugin(): Plugin {
    return {
      name: 'agentxd',
      setup: (build) => {
        build.onResolve({ filter: /^agentxd\/sdk$/ }, ({ path }) => ({ path, namespace: 'sdk' }));
        build.onLoad({ filter: /^/, namespace: 'sdk' }, () => ({ contents: SDK_MODULE }));
        build.onResolve({ filter: /^/ }, (request) =>
          request.pluginData === ASKED ? undefined : this.#resolve(build, request),
        );
        build.onLoad({ filter: /^/, namespace: 'file' }, ({ path }) => this.#load(path));
      },
    };
  }

  /** Gives CommonJS files their `require`. The name is one that no plugin will use. */
  banner(entry: string): string {
    const url = JSON.stringify(pathToFileURL(entry).href);
    return `import { createRequire as __agentxdCreateRequire } from 'node:module'; const require = __agentxdCreateRequire(${url});`;
  }

  /** After a failure, a file that appears in one of these may be what was missing. */
  async noteSearchedFolders(): Promise<void> {
    for (const folder of this.#searched) await this.#inputs.note(folder);
  }

  async #resolve(
    build: PluginBuild,
    { path, kind, importer, resolveDir }: OnResolveArgs,
  ): Promise<OnResolveResult | undefined> {
    if (isBuiltin(path)) return undefined;
    const isFile = path.startsWith('.') || isAbsolute(path);
    this.#searched.add(isFile ? dirname(resolve(resolveDir, path)) : join(resolveDir, 'node_modules'));
    const found = await build.resolve(path, { kind, importer, resolveDir, pluginData: ASKED });
    const isPackage = !isFile && found.path.includes('/node_modules/');
    if (found.errors.length > 0 || found.external) return undefined;
    if (!isPackage && extname(found.path) !== '.node') {
      // esbuild follows links, and a link that is pointed elsewhere leaves the old target unchanged.
      if (isFile && extname(path) === extname(found.path)) await this.#inputs.note(resolve(resolveDir, path));
      return undefined;
    }
    this.#packages.add(await this.#inputs.trust(found.path));
    return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true };
  }

  async #load(path: string): Promise<OnLoadResult | undefined> {
    await this.#inputs.trust(path);
    const loader = LOADERS[extname(path).slice(1).toLowerCase()];
    if (!loader) return undefined;
    const text = await reportingFaults(path, async () => {
      const bytes = await readBytes(path, SOURCE_LIMITS);
      // Unlike a configuration, code may have control characters.
      return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : decodeText(bytes);
    });
    return (loader !== 'json' && (await withOwnPaths(text, path, loader))) || { contents: text, loader };
  }
}

/** Lets a file in the bundle find what lies beside it on disk. A syntax error is left for the build to report. */
async function withOwnPaths(text: string, path: string, loader: Loader): Promise<OnLoadResult | undefined> {
  if (!/import\.meta|__dirname|__filename/.test(text)) return undefined;
  const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)].map((value) => JSON.stringify(value)) as [
    string,
    string,
    string,
  ];
  const define = {
    'import.meta.url': url,
    'import.meta.filename': file,
    'import.meta.dirname': folder,
    __filename: file,
    __dirname: folder,
  };
  const result = await transform(text, {
    loader,
    define,
    sourcemap: 'inline',
    sourcefile: path,
    logLevel: 'silent',
  }).catch(() => undefined);
  return result && { contents: result.code, loader: 'js' };
}
