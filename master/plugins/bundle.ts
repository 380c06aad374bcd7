import { realpath } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { BuildFailure, Message } from 'esbuild';
import { OperatorError } from '../operator-error.js';
import { compile } from './compiler.js';
import type { Inputs } from './inputs.js';
import { ModuleResolver } from './module-resolver.js';
import { BUNDLE_URL } from './runner/messages.js';

/** A plugin's own files as one ES module. It is kept, so a version can be restarted after its files have changed. */
export interface Bundle {
  readonly code: string;
  /** Its sources are relative to `folder`. */
  readonly sourceMap: string;
  readonly folder: string;
  /** Changes when a package that it imports is installed anew. */
  readonly packages: string;
}

/** Undefined if the module has no default export, and so is no plugin. Throws an OperatorError with file and line. */
export async function bundleModule(entry: string, inputs: Inputs): Promise<Bundle | undefined> {
  // esbuild names files by their real paths. From here, the names stay the same when Kubernetes swaps the folder.
  const folder = dirname(await realpath(entry));
  const resolver = new ModuleResolver(inputs);
  const result = await compile({
    entryPoints: [entry],
    absWorkingDir: folder,
    outfile: 'bundle.js',
    write: false,
    metafile: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: `node${process.versions.node}`,
    // Resolve packages as Node does, not as a bundler would.
    conditions: [],
    mainFields: ['main'],
    // Otherwise a package's "sideEffects: false" would drop imports that Node would run.
    ignoreAnnotations: true,
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    banner: { js: resolver.banner(entry) },
    // From Node 22 on, the process aborts if a thread ends in a module that has no await, but imports one that has.
    footer: { js: 'await 0;' },
    plugins: [resolver.plugin],
  }).catch(async (failure: BuildFailure) => {
    await resolver.noteSearchedFolders();
    throw failure.errors?.[0] ? new OperatorError(describe(failure.errors[0], folder, entry)) : failure;
  });

  if (!Object.values(result.metafile.outputs).some(({ exports }) => exports.includes('default'))) return undefined;
  const text = (extension: string) => result.outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
  return {
    code: `${text('.js')}\n//# sourceURL=${BUNDLE_URL}`,
    sourceMap: text('.map'),
    folder,
    packages: resolver.packageStamps,
  };
}

function describe({ text, location, detail }: Message, folder: string, entry: string): string {
  if (detail instanceof OperatorError) return detail.message;
  return `${location ? `${resolve(folder, location.file)}:${location.line}` : entry}: ${text}`;
}
