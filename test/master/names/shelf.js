import { fileURLToPath } from 'node:url';

export const MIBS = fileURLToPath(new URL('mibs', import.meta.url));
/** Modules that clash with SHELF-MIB, and an older copy of it. */
export const RIVAL_MIBS = fileURLToPath(new URL('rival-mibs', import.meta.url));
export const SHELF = '1.3.6.1.4.1.32473.9';
