export interface Options {
  /** Commands whose output NET-SNMP-EXTEND-MIB shows. */
  readonly extend?: readonly ExtendOptions[];
  /** Commands whose first line and exit status UCD-SNMP-MIB's extTable shows, in rows 1, 2, … */
  readonly exec?: readonly ExecOptions[];
  /** Subtrees whose program is run once for each request. */
  readonly pass?: readonly PassOptions[];
  /** Subtrees whose program keeps running, and reads requests from its standard input. */
  readonly passPersist?: readonly PassOptions[];
  /** Variables of the agent's environment that scripts get, beside the usual ones. */
  readonly inherit?: readonly string[];
}

export interface ScriptOptions {
  /** The program and its arguments. */
  readonly command: readonly string[];
  /** Joins the words of `command` with spaces, and has /bin/sh read them. Default: false. */
  readonly shell?: boolean;
  /** Seconds after which a run, or a wait for an answer, ends with the script being killed. See docs/scripts.md. */
  readonly timeout?: number;
}

export interface ExecOptions extends ScriptOptions {
  /** The row's index in the extend tables, and its extNames. */
  readonly name: string;
  /** What nsExtendCommand shows. Default: the program. */
  readonly shownCommand?: string;
  /** What nsExtendArgs shows. Default: the arguments, joined with spaces. */
  readonly shownArgs?: string;
  /** Seconds for which a run's output answers requests; -1 for not at all. Default: 5. */
  readonly cacheTime?: number;
  /** Runs the command in the background, with this many seconds between runs, instead of on request. */
  readonly refresh?: number;
  /** Seconds for which the previous output may stand in for a slow run; 0 for never. Default: 900. */
  readonly maxStale?: number;
}

export interface ExtendOptions extends ExecOptions {
  /** Where the tables are, in dotted numbers. Default: nsExtendObjects. */
  readonly oid?: string;
}

export interface PassOptions extends ScriptOptions {
  /** The subtree, in dotted numbers. */
  readonly oid: string;
  /** 1 to 255. Of two with the same subtree, the lower number serves it. Default: 127. */
  readonly priority?: number;
}
