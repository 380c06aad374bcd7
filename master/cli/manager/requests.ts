import { SnmpError } from '../../../sdk/smi/error-status.js';
import { formatOid, isWithin, type Oid } from '../../../sdk/smi/oid.js';
import { isException, type Varbind } from '../../../sdk/smi/varbind.js';
import { badArgument, wholeNumber } from '../../manager/arguments.js';
import type { CommandGenerator } from '../../manager/generator.js';
import { DEFAULT_REPETITIONS, descendants, leaf, NotAdvancing } from '../../manager/walk.js';
import { OperatorError } from '../../operator-error.js';
import { decimal, type Flags, generatorFor, letters } from './flags.js';
import type { Output } from './output.js';
import { readVarbinds } from './typed-words.js';

const MIB_2 = '1.3.6.1.2.1';

export async function get([address, ...oids]: string[], flags: Flags, output: Output): Promise<void> {
  const generator = generatorFor(address, flags);
  const asksAgain = !letters('-C', flags.C, 'f').has('f');
  const names = oids.map((oid) => output.mibs.read('OID', oid));
  if (names.length === 0) throw badArgument('OID', 'none is given');
  // As snmpget does, so that in SNMPv1 one missing instance does not hide the others.
  while (names.length > 0) {
    try {
      return await output.varbinds(await generator.get(names));
    } catch (error) {
      if (!(error instanceof SnmpError)) throw error;
      output.errorStatus(error, 'Error in packet');
      const culprit = names.findIndex((name) => formatOid(name) === error.blame);
      if (culprit < 0 || !asksAgain) return;
      names.splice(culprit, 1);
    }
  }
}

export async function set([address, ...words]: string[], flags: Flags, output: Output): Promise<void> {
  const generator = generatorFor(address, flags);
  const isQuiet = letters('-C', flags.C, 'q').has('q');
  if (words.length === 0) throw badArgument('OID', 'none is given');
  const varbinds = await generator.set(readVarbinds(words, output.mibs));
  if (!isQuiet) await output.varbinds(varbinds);
}

export async function walk([address, oid = MIB_2, ...more]: string[], flags: Flags, output: Output): Promise<void> {
  const generator = generatorFor(address, flags);
  if (more.length > 0) throw badArgument('OID', 'a walk takes only one');
  const root = oid === '.' ? [1] : output.mibs.read('OID', oid);
  const modes = letters('-C', flags.C, 'riIp');
  const repetitions = wholeNumber('-Cr', decimal(modes.get('r') ?? `${DEFAULT_REPETITIONS}`), 0);

  let count = 0;
  const print = async (varbinds: readonly Varbind[]) => {
    count += varbinds.length;
    await output.varbinds(varbinds);
  };
  const printRoot = async () => print(await (flags.json ? leaf(generator, root) : anyAnswer(generator, root)));
  if (modes.has('i')) await printRoot();
  try {
    for await (const step of descendants(generator, root, { repetitions })) {
      // How the MIB ended is not data, so JSON leaves it out.
      if (step === 'noSuchName') await output.remark('End of MIB');
      else if (!flags.json || !isException(step)) await print([step]);
    }
  } catch (error) {
    if (!(error instanceof NotAdvancing) || flags.json) throw error;
    const { previous, varbind } = error;
    if (isWithin(varbind.name, root)) await print([varbind]);
    const [before, after] = [previous, varbind.name].map((name) => output.oid(formatOid(name)));
    throw new OperatorError(`Error: OID not increasing: ${before}\n >= ${after}\n`);
  }
  if (count === 0 && !modes.has('i') && !modes.has('I')) await printRoot();
  if (modes.has('p')) await output.remark(`Variables found: ${count}`);
}

/** snmpwalk prints an exception for the root, and passes over an error status. */
function anyAnswer(generator: CommandGenerator, name: Oid): Promise<readonly Varbind[]> {
  return generator.get([name]).catch((error) => (error instanceof SnmpError ? [] : Promise.reject(error)));
}
