// What a supervisor and the runner of its plugin tell each other, beside AgentX.

import type { Level } from '../../log/throttled-log.js';

/** The name of a plugin's bundled code in stack traces. */
export const BUNDLE_URL = 'agentxd:plugin';
/** Where the runner leaves the SDK for the bundle. A file would be out of reach for a plugin with another `user`. */
export const SDK_KEY = 'agentxd.sdk';
export const HEARTBEAT_MS = 500;
/** Well above the longest that the runner writes. */
export const MAX_REPORT_BYTES = 1024 * 1024;

export interface StartOrder {
  readonly kind: 'start';
  readonly name: string;
  readonly code: string;
  /** As JSON would not keep Infinity, and msgpackr would not keep a key named __proto__: from v8.serialize. */
  readonly options: Uint8Array;
  /** Its limit, in bytes. */
  readonly memory: number;
  readonly user?: { readonly name: string; readonly uid: number; readonly gid: number };
  readonly isTimed?: boolean;
}

/** `stop` runs the plugin's clean-up first, and `exit` does not. */
export type Order = StartOrder | { readonly kind: 'stop' | 'exit' };

export type Report =
  /** `setup` is about to be called. `frame` is its place in the bundle, if it is there. */
  | { readonly kind: 'loaded'; readonly frame: string }
  | { readonly kind: 'ready' }
  /** `memory` is the bytes in its heap and its buffers. `readingMs` is there if it is timed. */
  | { readonly kind: 'heartbeat'; readonly memory: number; readonly readingMs?: number }
  | { readonly kind: 'log'; readonly level: Level; readonly message: string; readonly stack: string }
  /** Its last words. */
  | { readonly kind: 'failed'; readonly message: string; readonly stack: string };
