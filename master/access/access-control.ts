import type { Oid } from '../../sdk/smi/oid.js';
import type { Config } from '../config/model.js';
import type { Datastore } from '../datastore/datastore.js';
import { derived } from '../datastore/row-table.js';
import { isAnothersOwnKey } from '../mibs/usm-mib.js';
import type { Principal } from './principal.js';
import { type Selection, Vacm } from './vacm.js';
import type { View } from './view.js';

interface Registered {
  hasContext(context: string): boolean;
  contexts(): Iterable<string>;
}

/** Decides what a principal may do, from the datastore as it is now. */
export class AccessControl {
  readonly #vacm: () => Vacm;
  readonly #registered: Registered;
  readonly #engineId: Uint8Array;
  #configured: ReadonlySet<string> = new Set(['']);

  constructor({ members, rules, families }: Datastore, registered: Registered, engineId: Uint8Array) {
    this.#vacm = derived([members, rules, families], () => {
      return new Vacm({ members: members.active(), rules: rules.active(), families: families.active() });
    });
    this.#registered = registered;
    this.#engineId = engineId;
  }

  configure(config: Config): void {
    const exact = [...config.users, ...[...config.groups.values()].flat()].filter(({ match }) => match === 'exact');
    const proxied = config.proxy.filter(({ engineId, notifications }) => !engineId && !notifications);
    this.#configured = new Set([
      '',
      ...[...config.communities, ...exact, ...proxied].map(({ context = '' }) => context),
    ]);
  }

  /** A context that the configuration names exists even while its subagent is away. */
  hasContext(context: string): boolean {
    return this.#configured.has(context) || this.#registered.hasContext(context);
  }

  contexts(): Set<string> {
    return new Set([...this.#configured, ...this.#registered.contexts()]);
  }

  /** Undefined for no group, no rule or no such view, which are all an authorizationError (RFC 3413 3.2). */
  view(principal: Principal, context: string, kind: 'read' | 'write' | 'notify'): View | undefined {
    return this.#vacm().access(principal, context)?.[kind];
  }

  ruleFor(principal: Principal, context: string): Selection {
    return this.#vacm().select(principal, context);
  }

  mayWrite(principal: Principal, view: Pick<View, 'contains'>, name: Oid): boolean {
    return view.contains(name) && !isAnothersOwnKey(name, principal, this.#engineId);
  }
}
