import type { Oid } from './oid.js';

// The two varbinds that begin every notification (RFC 3416 4.2.6).
export const SYS_UP_TIME: Oid = [1, 3, 6, 1, 2, 1, 1, 3, 0];
export const SNMP_TRAP_OID: Oid = [1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0];
