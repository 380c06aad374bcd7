import { existsSync } from 'node:fs';
import type { Oid } from '../../../sdk/smi/oid.js';
import { printLines } from '../control/text.js';
import { type Flags, generatorFor } from '../manager/flags.js';
import { forOperator } from '../manager/for-operator.js';
import { jsonText } from '../manager/json.js';
import { Output } from '../manager/output.js';
import { numberFlag } from '../number-flag.js';
import { print } from '../print.js';
import { type Bounds, runPhases, type Subject } from './phases.js';
import { PluginStand } from './plugin-stand.js';
import { reportLines } from './report.js';

type Options = Flags & Readonly<Record<keyof Bounds, string>>;

const MIB_2 = [1, 3, 6, 1, 2, 1];

export async function bench(target: string, oid: string | undefined, options: Options): Promise<void> {
  const bounds: Bounds = {
    seconds: numberFlag('--seconds', options.seconds, 0.1, 60, { isWhole: false }),
    count: numberFlag('--count', options.count, 1, 5_000_000),
    inFlight: numberFlag('--in-flight', options.inFlight, 1, 256),
  };
  let subject: Subject | undefined;
  try {
    const output = new Output(options);
    const root = oid === undefined ? undefined : output.mibs.read('OID', oid);
    subject = isPlugin(target, options)
      ? await PluginStand.start({ plugin: target, context: options.n, mibs: output.mibs.folders }, root)
      : agent(target, root, options);
    const progress = (phase: string) => void (process.stderr.isTTY && console.error(`${phase}...`));
    const figures = await Promise.race([
      runPhases(subject, bounds, progress),
      ...(subject.failed ? [subject.failed] : []),
    ]);
    if (options.json) print(`${jsonText(figures, 2)}\n`);
    else printLines(reportLines(figures, (dotted) => output.oid(dotted)));
    if (figures.latency.failures + figures.throughput.failures + figures.failedWalks > 0) process.exitCode = 2;
  } catch (error) {
    throw forOperator(error, 'bench');
  } finally {
    await subject?.close();
  }
}

/** A folder may have the name of a host. Credentials then say which is meant. */
function isPlugin(target: string, { c, u }: Flags): boolean {
  return /\/|\.(m?[jt]s|ya?ml)$/i.test(target) || (existsSync(target) && c === undefined && u === undefined);
}

function agent(address: string, root: Oid = MIB_2, flags: Flags): Subject {
  // A retry would hide a loss in a long latency.
  const generator = generatorFor(address, { ...flags, t: flags.t ?? '6', r: flags.r ?? '0' });
  return { reader: generator, roots: [root], close: async () => generator.close() };
}
