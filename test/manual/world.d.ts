// What the manual's samples take for granted.
declare const agent: import('agentxd/sdk').Agent;
declare const pool: { size: number; busy: number; resize(size: number): Promise<void> };
declare const link: { isUp: boolean; changedAt: Date };
declare const limits: { low: number; high: number };
declare const broker: { queues(): { queue: string; depth: number; sent: bigint; paused: boolean }[] };
declare const disks: { scan(signal: AbortSignal): Promise<{ disk: number; model: string }[]> };
declare const db: { orders(fromId: number, limit: number): Promise<{ id: number; total: number }[]> };
declare const requests: { count: number };
declare const house: { degrees: number; vent: 'open' | 'closed' };
