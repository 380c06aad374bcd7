/** A setting that nearly every snmpd.conf has, without the colon that YAML would put after it. */
const DIRECTIVE =
  /^[ \t]*(\[snmpd?\]|(agent\w+|r[ow](community6?|user)|auth(community|user)|com2sec6?|view|access|createUser|usmUser|sys(Location|Contact|Name|Descr|Services)|include(File|Dir|AllDisks)|master|trap(2?sink|sess)|extend|pass(_persist)?|disk|proc)[ \t]+[^:\s])/gim;
const YAML_LINE = /^[ \t]*(---|[{]|- |["']?[\w-]+["']?[ \t]*:)/gm;

/** Tells an snmpd.conf from YAML and JSON by which kind of line it has more of, and failing that by its name. */
export function isSnmpdConf(bytes: Buffer, file: string): boolean {
  // Without byte-order marks and zeros, the ASCII of any encoding reads the same.
  const text = bytes
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)+/, '')
    .replaceAll('\0', '');
  const lead = (text.match(DIRECTIVE)?.length ?? 0) - (text.match(YAML_LINE)?.length ?? 0);
  return lead === 0 ? /\.conf$/i.test(file) && /\S/.test(text) : lead > 0;
}
