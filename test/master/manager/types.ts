import { createManager, listen, ManagerError, type Notification, type Reading, SnmpError } from 'agentxd';

const address = '192.0.2.7';
const manager = createManager({ address, user: { name: 'ops', auth: { protocol: 'sha256', password: 'a password' } } });

const [first] = await manager.get(['1.3.1']);
export const count: bigint = first.type === 'Counter64' ? first.value : 0n;
export const missing: null = first.type === 'NoSuchInstance' ? first.value : null;
export const seen: (Reading | Notification)[] = [];
for await (const reading of manager.walk('1.3', { signal: AbortSignal.timeout(1) })) seen.push(reading);
for await (const notification of await listen({ address, communities: ['traps'] })) seen.push(notification);
export const explain = (error: unknown) =>
  error instanceof SnmpError ? error.blame : error instanceof ManagerError && error.code;

// @ts-expect-error: neither a community nor a user
createManager({ address });
// @ts-expect-error: v3 has no community
createManager({ address, version: 'v3', community: 'public' });
// @ts-expect-error: only v3 has contexts
createManager({ address, version: 'v2c', community: 'public', context: 'ups' });
// @ts-expect-error: an unknown protocol
createManager({ address, user: { name: 'ops', auth: { protocol: 'sha3', password: 'a password' } } });
// @ts-expect-error: the value is not of its type
manager.set([{ oid: '1.3.1', type: 'Integer32', value: 'one' }]);
// @ts-expect-error: one OID gives one reading
(await manager.get(['1.3.1']))[1];
