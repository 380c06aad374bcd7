import type { Outcome } from '../../sdk/agentx/pdu.js';
import { ErrorStatus, SnmpError, type StatusName } from '../../sdk/smi/error-status.js';
import { formatOid, type Oid } from '../../sdk/smi/oid.js';
import { ValueType, type Varbind, valueless } from '../../sdk/smi/varbind.js';
import { SnmpType } from '../message/snmp-pdu.js';
import type { V1Trap } from '../message/v1-trap.js';
import type { PeerScope } from './dialect.js';
import { ManagerError } from './manager-error.js';
import { Peer, type Question } from './peer.js';
import { readPeerOptions } from './peer-options.js';

const STATUS_NAMES = new Map(Object.entries(ErrorStatus).map(([name, code]) => [code as number, name as StatusName]));

/** The command generator (RFC 3413 3.1) in terms of varbinds, which the API and the commands both present. */
export class CommandGenerator {
  readonly #agent: Peer;
  /** The same host, but by default on another port, and so perhaps another engine. */
  readonly #receiver: Peer;
  readonly #scope: PeerScope;

  /** Checks `ManagerOptions`. */
  constructor(options: unknown) {
    const { agent, receiver, scope } = readPeerOptions(options);
    this.#agent = new Peer(agent);
    this.#receiver = new Peer(receiver);
    this.#scope = scope;
  }

  get isV1(): boolean {
    return this.#agent.isV1;
  }

  get label(): string {
    return this.#agent.label;
  }

  get(names: readonly Oid[], signal?: AbortSignal): Promise<readonly Varbind[]> {
    return this.#ask(this.#agent, question(SnmpType.Get, names.map(unset)), signal);
  }

  next(names: readonly Oid[], signal?: AbortSignal): Promise<readonly Varbind[]> {
    return this.#ask(this.#agent, question(SnmpType.GetNext, names.map(unset)), signal);
  }

  bulk(names: readonly Oid[], nonRepeaters: number, repetitions: number, signal?: AbortSignal) {
    const bulk = { ...question(SnmpType.GetBulk, names.map(unset)), error: nonRepeaters, index: repetitions };
    return this.#ask(this.#agent, bulk, signal);
  }

  set(varbinds: readonly Varbind[], signal?: AbortSignal): Promise<readonly Varbind[]> {
    return this.#ask(this.#agent, question(SnmpType.Set, varbinds), signal);
  }

  async inform(notification: readonly Varbind[], signal?: AbortSignal): Promise<void> {
    await this.#ask(this.#receiver, question(SnmpType.Inform, notification), signal);
  }

  /** An abort ends the wait for a name or a connection. The trap may still leave. */
  async trap(notification: readonly Varbind[], signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    await unlessAborted(this.#receiver.trap(notification, this.#scope), signal);
  }

  /** For a header that no translation would give. With `ownAddress`, its agent-addr is this host's. */
  async v1Trap({ header, varbinds }: V1Trap, ownAddress: boolean): Promise<void> {
    const trapHeader = ownAddress ? { ...header, agentAddress: await this.#receiver.agentAddress() } : header;
    await this.#receiver.send({ ...question(SnmpType.TrapV1, varbinds), requestId: 0, trapHeader }, this.#scope);
  }

  close(): void {
    this.#agent.close();
    this.#receiver.close();
  }

  async #ask(peer: Peer, asked: Question, signal: AbortSignal | undefined): Promise<readonly Varbind[]> {
    return varbindsOrThrow(peer.label, asked.varbinds, await peer.request(asked, this.#scope, { signal }));
  }
}

/** Turns an error status into an SnmpError that blames one of the varbinds that were `asked`. */
export function varbindsOrThrow(label: string, asked: readonly Varbind[], { error, index, varbinds }: Outcome) {
  if (error === ErrorStatus.noError) return varbinds;
  const status = STATUS_NAMES.get(error);
  if (!status) throw new ManagerError('protocol', `${label}: it answered with the unknown error status ${error}`);
  const culprit = asked[index - 1];
  const blame = culprit && formatOid(culprit.name);
  throw new SnmpError(status, { blame, message: `${label} answered ${status}${blame ? ` for ${blame}` : ''}` });
}

/** Stops waiting at an abort that is still to come. The work goes on. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason);
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

export function hasStatus(error: unknown, status: StatusName): boolean {
  return error instanceof SnmpError && error.status === status;
}

const unset = (name: Oid) => valueless(name, ValueType.Null);
const question = (type: SnmpType, varbinds: readonly Varbind[]): Question => ({ type, error: 0, index: 0, varbinds });
