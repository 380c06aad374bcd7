export interface Options {
  /** The folder that holds proc and sys. Default: `/`. */
  readonly root?: string;
  /** Names to serve, in which `*` and `?` are wildcards. Default: all. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** Lets managers set ifAdminStatus, ifAlias and ifLinkUpDownTrapEnable. Default: false. */
  readonly writable?: boolean;
  /** Sends linkUp and linkDown. Default: true. */
  readonly notifications?: boolean;
  /** The first that matches a name applies. */
  readonly overrides?: readonly Override[];
}

export interface Override {
  /** May have wildcards. */
  readonly name: string;
  /** An IANAifType number. */
  readonly type?: number;
  /** In bits per second. */
  readonly speed?: number;
}
