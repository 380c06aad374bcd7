import type { Agent } from '../../sdk/index.js';
import type { Link } from './link.js';
import type { Options } from './options.js';

/** Returns the function to call when a layer has changed. */
export function serveStackTable(agent: Agent<Options>, links: () => readonly Link[]): () => void {
  const table = agent.table('1.3.6.1.2.1.31.1.2', {
    name: 'ifStackTable',
    index: [
      { name: 'higher', type: 'Integer32' },
      { name: 'lower', type: 'Integer32' },
    ],
    columns: { status: { id: 3, type: 'Integer32', enum: { active: 1 }, readsAs: 'active' } },
    *rows() {
      // RFC 2863, ifStackTable: 0 stands for the lack of a layer above or below.
      for (const { index, higher, lower } of links()) {
        if (higher.size === 0) yield { higher: 0, lower: index };
        if (lower.size === 0) yield { higher: index, lower: 0 };
        for (const below of lower) yield { higher: index, lower: below.index };
      }
    },
    maxAge: Infinity,
  });
  return () => table.invalidate();
}
