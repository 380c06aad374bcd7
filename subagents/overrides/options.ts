export interface Options {
  readonly values?: readonly OverrideOptions[];
}

export interface OverrideOptions {
  /** One instance, such as sysDescr.0, in dotted numbers. */
  readonly oid: string;
  /** `Null` hides the instance. */
  readonly type: OverrideType;
  /** A number in decimal, a dotted OID or address, or the text of an OctetString. Absent for `Null`. */
  readonly value?: string;
  /** In place of `value`: the bytes of an OctetString, as pairs of hexadecimal digits. */
  readonly hex?: string;
  /** Lets managers set a value, which lasts until the subagent restarts. Default: false. */
  readonly writable?: boolean;
}

export type OverrideType =
  | 'Integer32'
  | 'Gauge32'
  | 'Counter32'
  | 'Counter64'
  | 'TimeTicks'
  | 'OctetString'
  | 'ObjectIdentifier'
  | 'IpAddress'
  | 'Null';
