const OTHER = 1;
const NFS = 14;
const AFS = 16;

/** The types that snmpd lists, by their number below hrFSTypes. Managers expect no rows for the others. */
const LISTED: [number, string][] = [
  [OTHER, 'acfs btrfs cvfs f2fs fuse.glusterfs gfs gfs2 glusterfs jffs2 jfs lofs nsspool nssvol nvmfs ocfs2'],
  [OTHER, 'reiserfs simfs tmpfs vxfs xfs zfs'],
  [4, 'sysv ufs'],
  [5, 'msdos'],
  [7, 'hfs'],
  [9, 'ntfs'],
  [12, 'iso9660'],
  [NFS, 'cifs mvfs nfs nfs3 nfs4 smbfs'],
  [15, 'ncpfs'],
  [AFS, 'afs'],
  [22, 'vfat'],
  [23, 'ext2 ext3 ext4'],
];
const NUMBERS = new Map(LISTED.flatMap(([number, types]) => types.split(' ').map((type) => [type, number])));

export const isListed = (type: string) => NUMBERS.has(type);

export const isRemote = (type: string) => NUMBERS.get(type) === NFS || NUMBERS.get(type) === AFS;

export const hrFsType = (type: string) => `1.3.6.1.2.1.25.3.9.${NUMBERS.get(type) ?? OTHER}`;
