export interface Options {
  /** The folder that holds `proc` and `sys`. The default is `/`. */
  readonly root?: string;
  /** Whether to run iproute2's `ip` for what those two leave out. The default is true. */
  readonly iproute2?: boolean;
}
