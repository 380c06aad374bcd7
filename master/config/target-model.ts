import type { Oid } from '../../sdk/smi/oid.js';
import type { ViewFamily } from '../access/view.js';
import type { Destination } from '../manager/link.js';
import type { Credentials } from '../security/usm/keys.js';
import type { Grant, Located } from './model.js';

export type TargetSecret = { readonly community: string } | { readonly user: Credentials & { readonly name: string } };

/** Another SNMP engine, and how to talk to it. */
export interface TargetConfig extends Located {
  readonly to: Destination;
  readonly version: 'v1' | 'v2c' | 'v3';
  readonly secret: TargetSecret;
  /** Seconds for each attempt. */
  readonly timeout: number;
  readonly retries: number;
}

export interface NotifyConfig extends TargetConfig {
  readonly inform: boolean;
  /** Its notify view, or the group whose rules give one. */
  readonly grant: Pick<Grant, 'notify' | 'group'>;
  readonly filter?: readonly ViewFamily[];
}

/** Selects by `subtree` (a mount), by `engineId`, or by `context` alone. */
export interface ProxyConfig extends TargetConfig {
  readonly context?: string;
  readonly engineId?: Buffer;
  readonly subtree?: Oid;
  readonly remoteContext?: string;
  readonly remoteSubtree?: Oid;
  /** Whether it forwards notifications, in place of requests. */
  readonly notifications: boolean;
}
