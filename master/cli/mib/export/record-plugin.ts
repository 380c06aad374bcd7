import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { pack, UnpackrStream } from 'msgpackr';
import type { Recording } from '../../../../sdk/mib/export/recording.js';
import { describeError, escapeControls } from '../../../../sdk/objects/log.js';
import { findUser } from '../../../accounts.js';
import { OperatorError } from '../../../operator-error.js';
import type { Build } from '../../../plugins/build.js';
import type { Bundle } from '../../../plugins/bundle.js';
import { environmentFor, startChild } from '../../../plugins/isolates/child.js';
import { SourceLocator } from '../../../plugins/source-locator.js';
import type { RecordingOrder, RecordingReport } from './recording-entry.js';

const ENTRY = fileURLToPath(new URL('recording-entry.js', import.meta.url));
const CLEAN_UP_SECONDS = 3;

/** Runs a plugin's `setup` and its clean-up in a process that is then killed, with all that it has started. */
export async function recordPlugin({
  source,
  settings,
  bundle,
}: Build & { readonly bundle: Bundle }): Promise<Recording> {
  const locator = new SourceLocator(bundle);
  const say = (line: string) => console.error(escapeControls(`${source.name}: ${locator.translate(line)}`));
  const user = await accountFor(settings.user, source.path);
  const child = startChild(
    { command: [process.execPath, ENTRY, source.name], options: { env: environmentFor(user) }, pipes: 1 },
    { report() {}, output: (_level, line) => say(line) },
  );

  let recording: Recording | undefined;
  let fault: string | undefined;
  const fail = (cause: string, place = source.path) => {
    fault ??= escapeControls(`${place}: ${cause}`);
    child.kill();
  };
  const allow = (seconds: number, cause: string) => setTimeout(fail, seconds * 1000, cause);
  const { startTimeout } = settings;
  let timer = allow(startTimeout, `setup did not finish within ${startTimeout} s; mend it or raise "startTimeout"`);

  const control = child.process.stdio?.[3] as Duplex | undefined;
  control?.on('error', () => {});
  control
    ?.pipe(new UnpackrStream({ useRecords: false }))
    .on('error', child.kill)
    .on('data', (report: RecordingReport) => {
      child.survey();
      if (report.kind === 'failed') fail(locator.translate(report.message), locator.locate(report.stack));
      if (report.kind !== 'recorded') return;
      recording = report.recording;
      clearTimeout(timer);
      timer = allow(CLEAN_UP_SECONDS, `the clean-up function did not finish within ${CLEAN_UP_SECONDS} s`);
    });
  control?.write(pack({ code: bundle.code, options: serialize(settings.options), user } satisfies RecordingOrder));

  const end = await child.ended;
  clearTimeout(timer);
  if (!recording) throw new OperatorError(fault ?? `${source.path}: ${end} before its setup had finished`);
  if (fault) console.error(fault);
  return recording;
}

/** A plugin that is not trusted with root's rights does not get them here either. */
async function accountFor(user: string | undefined, path: string) {
  if (user === undefined || process.getuid?.() !== 0) return undefined;
  return findUser(user).catch((error) => {
    throw new OperatorError(`${path}: ${describeError(error)}`);
  });
}
