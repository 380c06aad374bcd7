// RFC 3411 5
export const SecurityModel = { any: 0, v1: 1, v2c: 2, usm: 3 } as const;
export const SecurityLevel = { noAuthNoPriv: 1, authNoPriv: 2, authPriv: 3 } as const;

/** Who asks, as a security model has established it. */
export interface Principal {
  readonly model: number;
  readonly name: string;
  readonly level: number;
}

export function levelName(level: number): string {
  return Object.keys(SecurityLevel)[level - 1] as string;
}
