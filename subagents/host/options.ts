/** Each comment ends with the directive of snmpd.conf that the key stands for. */
export interface Options {
  /** The folder that proc, sys and the mounts lie beneath; default `/`. */
  readonly root?: string;
  /** The first rows of dskTable, in order. `disk PATH [MIN|MIN%]` */
  readonly disks?: readonly DiskCheck[];
  /** Adds every other file system to dskTable, with this least free percentage. `includeAllDisks MIN%` */
  readonly allDisks?: number;
  /** The highest load averages over 1, 5 and 15 minutes. The last one given repeats; default 12. `load A [B [C]]` */
  readonly load?: readonly number[];
  /** The rows of prTable, in order. `proc NAME [MAX [MIN]]` */
  readonly processes?: readonly ProcessCheck[];
  /** The least free swap space in kB; default 16000. `swap MIN` */
  readonly minSwap?: number;
  /** Leaves network file systems out of hrStorageTable. `skipNFSInHostResources` */
  readonly skipNfs?: boolean;
  /** Keeps a volume's real block size in hrStorageTable, even if its size then overflows. `realStorageUnits` */
  readonly realStorageUnits?: boolean;
}

/** At most one of the two limits. With neither, `minFree` is 100000. */
export interface DiskCheck {
  /** A mount point. */
  readonly path: string;
  /** The least free space in kB. */
  readonly minFree?: number;
  /** The least free space as a percentage. */
  readonly minPercent?: number;
}

/** With neither limit, at least one must run. With both 0, none may. */
export interface ProcessCheck {
  /** As in hrSWRunName. */
  readonly name: string;
  /** Absent, or 0 beside a `min` above 0, means no limit. */
  readonly max?: number;
  /** Default 0 if `max` is given. */
  readonly min?: number;
}
