import { failure, type Outcome, PduType, type RequestPdu, SUCCESS, success } from '../../sdk/agentx/pdu.js';
import { ErrorStatus } from '../../sdk/smi/error-status.js';
import type { Oid } from '../../sdk/smi/oid.js';
import { isException, ValueType, type Varbind } from '../../sdk/smi/varbind.js';
import { type Operation, request } from './operation.js';
import { managerError, PROVIDER_GONE, type Provider } from './provider.js';
import type { SetLocks } from './set-locks.js';

/** One provider's part of a set. */
interface Share {
  readonly provider: Provider;
  readonly varbinds: Varbind[];
  readonly positions: number[];
  seconds: number;
}

interface Answer {
  readonly share: Share;
  readonly outcome: Outcome;
}

type MayWrite = (name: Oid) => boolean;

/** A SetRequest (RFC 3416 4.2.5, RFC 2741 7.2.5.4 to 7.2.5.6). Never rejects. */
export async function performSet(
  operation: Operation,
  mayWrite: MayWrite,
  locks: SetLocks<Provider>,
): Promise<Outcome> {
  let shares = route(operation, mayWrite);
  while (Array.isArray(shares)) {
    const providers = shares.map((share) => share.provider);
    const waits = !locks.tryAcquire(providers);
    if (waits && !(await locks.acquire(providers, operation.messageBytes)))
      return failure(ErrorStatus.resourceUnavailable, 1);
    try {
      // The registry may have changed during the wait.
      if (waits) shares = route(operation, mayWrite);
      if (Array.isArray(shares) && shares.every(({ provider }) => providers.includes(provider))) {
        return await runPhases(operation, shares);
      }
    } finally {
      locks.release(providers);
    }
  }
  return shares;
}

function route({ registry, context, varbinds }: Operation, mayWrite: MayWrite): Share[] | Outcome {
  const shares = new Map<Provider, Share>();
  for (const [i, varbind] of varbinds.entries()) {
    const { name, type, value } = varbind;
    if (!mayWrite(name)) return failure(ErrorStatus.noAccess, i + 1);
    const region = registry.authority(context, name);
    if (!region) return failure(ErrorStatus.notWritable, i + 1);
    // No object takes these, and a subagent may not expect them.
    if (isException(varbind)) return failure(ErrorStatus.wrongType, i + 1);
    if (type === ValueType.IpAddress && (value as Uint8Array).length !== 4)
      return failure(ErrorStatus.wrongLength, i + 1);

    const { provider, seconds } = region;
    const share = shares.get(provider) ?? { provider, varbinds: [], positions: [], seconds };
    share.varbinds.push(varbind);
    share.positions.push(i + 1);
    share.seconds = Math.max(share.seconds, seconds);
    shares.set(provider, share);
  }
  return [...shares.values()];
}

async function runPhases(operation: Operation, shares: readonly Share[]): Promise<Outcome> {
  const { context, varbinds } = operation;
  const ask = (some: readonly Share[], pduFor: (share: Share) => RequestPdu) =>
    new Promise<Answer[]>((done) => {
      const answers: Answer[] = [];
      if (some.length === 0) done(answers);
      for (const share of some) {
        request(operation, share, pduFor(share), (outcome) => {
          if (answers.push({ share, outcome }) === some.length) done(answers);
        });
      }
    });
  const cleanUp = (some: readonly Share[]) => {
    for (const share of some) request(operation, share, { type: PduType.CleanupSet }, () => {});
  };

  const tested = await ask(shares, (share) => ({ type: PduType.TestSet, context, varbinds: share.varbinds }));
  // A provider that was lost while others were testing cannot commit, and so far there is nothing to undo.
  const refusal =
    firstError(tested) ??
    firstError(shares.map((share) => ({ share, outcome: share.provider.isOpen ? SUCCESS : PROVIDER_GONE })));
  const committed: Share[] = [];
  let commitError: Outcome | undefined;
  for (const stage of refusal ? [] : commitStages(shares)) {
    committed.push(...stage);
    commitError = firstError(await ask(stage, () => ({ type: PduType.CommitSet })));
    if (commitError) break;
  }
  if (!commitError) {
    cleanUp(shares);
    return refusal ?? success(varbinds);
  }

  // RFC 2741 7.2.5.5: UndoSet ends the transaction for those that were sent CommitSet, and CleanupSet for the rest.
  cleanUp(shares.filter((share) => !committed.includes(share)));
  const undone = await ask(committed, () => ({ type: PduType.UndoSet }));
  // RFC 3416 4.2.5: any other status says that nothing has changed, and whoever has not confirmed its undo may have
  // kept its commit. RFC 2741 7.2.5.6 (2) would call a timeout here a genErr.
  const isUndone = commitError.error !== ErrorStatus.undoFailed && !firstError(undone);
  return isUndone ? commitError : failure(ErrorStatus.undoFailed);
}

/** All that can undo commit together, and then each of the others by itself. */
function commitStages(shares: readonly Share[]): Share[][] {
  const last = shares.filter(({ provider }) => provider.commitsLast);
  return [shares.filter((share) => !last.includes(share)), ...last.map((share) => [share])];
}

function firstError(answers: readonly Answer[]): Outcome | undefined {
  let first: Outcome | undefined;
  for (const { share, outcome } of answers) {
    const error = outcome.error === 0 ? undefined : managerError(outcome, share.positions);
    if (error && (!first || error.index < first.index)) first = error;
  }
  return first;
}
