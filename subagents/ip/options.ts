export interface Options {
  /** The folder that holds `proc` and `sys`. The default is `/`. */
  readonly root?: string;
}
