import { randomInt } from 'node:crypto';
import type { ObjectDeclarer } from '../../sdk/objects/objects.js';

/** A TestAndIncr that lets managers take turns. RFC 2579: it starts at a random value. */
export function serveSpinLock(mib: ObjectDeclarer, oid: string, name: string): void {
  let value = randomInt(2 ** 31);
  const set = (next: number) => {
    value = next;
  };
  mib.scalar(oid, { name, type: 'TestAndIncr', get: () => value, set });
}
