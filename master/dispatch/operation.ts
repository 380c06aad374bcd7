import type { Outcome, RequestPdu } from '../../sdk/agentx/pdu.js';
import type { Varbind } from '../../sdk/smi/varbind.js';
import type { Visibility } from '../access/view.js';
import type { ThrottledLog } from '../log/throttled-log.js';
import type { Trace } from '../metrics/tracer.js';
import type { Registry } from '../registry/registry.js';
import type { Provider, Region } from './provider.js';
import type { ReadAdmission } from './read-admission.js';

/** One manager's request, once access control has chosen its view. */
export interface Operation {
  readonly registry: Registry<Region>;
  readonly admission: ReadAdmission;
  readonly faults: ThrottledLog;
  readonly context: string;
  readonly view: Visibility;
  readonly transactionId: number;
  readonly varbinds: readonly Varbind[];
  /** Bytes for the reply's varbinds. */
  readonly room: number;
  /** Of the request. */
  readonly messageBytes: number;
  /** Present while the request is traced. */
  readonly trace?: Pick<Trace, 'exchange'>;
  /** Called exactly once. */
  done(outcome: Outcome): void;
}

/** Sends a provider one PDU of this operation. */
export function request(
  { transactionId, trace }: Operation,
  { provider, seconds }: { readonly provider: Provider; readonly seconds: number },
  pdu: RequestPdu,
  done: (outcome: Outcome) => void,
): void {
  provider.request(pdu, transactionId, seconds, trace?.exchange(provider, pdu, transactionId, done) ?? done);
}
