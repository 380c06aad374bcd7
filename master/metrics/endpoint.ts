import type { ListenConfig } from '../config/transport-model.js';
import type { Master } from '../master.js';
import type { Listener } from '../transport/listener.js';
import { CONTENT_TYPE, Exposition } from './exposition.js';
import { healthOf } from './health.js';
import { type HttpTerms, listenHttp, type Page } from './http-listener.js';

/** Serves /metrics and /health. */
export function listenMetrics(
  config: ListenConfig,
  master: Master | undefined,
  terms: Omit<HttpTerms, 'page'>,
): Promise<Listener> {
  const exposition = new Exposition();
  async function page(path: string, query: URLSearchParams): Promise<Page> {
    if (path === '/health' || path === '/healthz') {
      const health = healthOf(master);
      const isStrict = !/^(false|no|off|0)$/i.test(query.get('strict') ?? 'no');
      const passes = health.status === 'ok' || (health.status === 'degraded' && !isStrict);
      return { status: passes ? 200 : 503, type: 'application/json', body: `${JSON.stringify(health)}\n` };
    }
    if (path !== '/metrics') return { status: path === '' ? 200 : 404, body: 'agentxd serves /metrics and /health.\n' };
    if (!master) return { status: 503, body: 'agentxd is starting.\n' };
    return { status: 200, type: CONTENT_TYPE, body: await exposition.page(master) };
  }
  return listenHttp(config, { ...terms, page });
}
