import { compareOids, formatOid, isWithin, type Oid } from '../../sdk/smi/oid.js';
import { isException, type Varbind } from '../../sdk/smi/varbind.js';
import { type CommandGenerator, hasStatus } from './generator.js';
import { ManagerError } from './manager-error.js';

export const DEFAULT_REPETITIONS = 10;

/** Whatever can be asked as an agent is. */
export type Reader = Pick<CommandGenerator, 'get' | 'next' | 'bulk' | 'label' | 'isV1'>;

export interface WalkTerms {
  /** 0: use GetNext. */
  readonly repetitions: number;
  readonly signal?: AbortSignal;
}

export class NotAdvancing extends ManagerError {
  readonly previous: Oid;
  readonly varbind: Varbind;

  constructor(label: string, previous: Oid, varbind: Varbind) {
    super(
      'protocol',
      `${label}: it gave ${formatOid(varbind.name)} as the name after ${formatOid(previous)}, so the walk cannot go on`,
    );
    this.previous = previous;
    this.varbind = varbind;
  }
}

/** The instances below `root`, or else `root` if it is one. */
export async function* walk(generator: Reader, root: Oid, terms: WalkTerms): AsyncGenerator<Varbind> {
  let isEmpty = true;
  for await (const step of descendants(generator, root, terms)) {
    if (step === 'noSuchName' || isException(step)) break;
    isEmpty = false;
    yield step;
  }
  if (isEmpty) yield* await leaf(generator, root, terms.signal);
}

/** The instance of that name, if there is one. */
export async function leaf(generator: Reader, name: Oid, signal?: AbortSignal): Promise<Varbind[]> {
  try {
    const varbinds = await generator.get([name], signal);
    return varbinds.filter((varbind) => !isException(varbind) && compareOids(varbind.name, name) === 0);
  } catch (error) {
    if (hasStatus(error, 'noSuchName')) return [];
    throw error;
  }
}

/** What lies below `root`. If the MIB ends there, the last step is how the agent said so. */
export async function* descendants(
  generator: Reader,
  root: Oid,
  { repetitions: wanted, signal }: WalkTerms,
): AsyncGenerator<Varbind | 'noSuchName'> {
  let repetitions = generator.isV1 ? 0 : wanted;
  let last = root;
  for (;;) {
    let batch: readonly Varbind[] = [];
    try {
      batch = await (repetitions > 0 ? generator.bulk([last], 0, repetitions, signal) : generator.next([last], signal));
    } catch (error) {
      if (hasStatus(error, 'noSuchName')) return yield 'noSuchName';
      if (repetitions === 0 || !hasStatus(error, 'tooBig')) throw error;
    }
    if (batch.length === 0) {
      if (repetitions === 0) throw new ManagerError('protocol', `${generator.label}: its answer has no varbinds`);
      // RFC 3416 4.2.3 has an agent shorten its answer, but some say tooBig or send nothing.
      repetitions >>= 1;
    }
    for (const varbind of batch) {
      signal?.throwIfAborted();
      if (!isException(varbind) && compareOids(varbind.name, last) <= 0)
        throw new NotAdvancing(generator.label, last, varbind);
      if (!isWithin(varbind.name, root)) return;
      yield varbind;
      if (isException(varbind)) return;
      last = varbind.name;
    }
  }
}
