import type { ObjectDeclarer } from '../../sdk/objects/objects.js';
import type { Capabilities } from '../registry/capabilities.js';
import { SYSTEM } from './snmpv2-mib.js';

/** Serves sysORTable (RFC 3418) in each context that has capabilities, for as long as it has them. */
export function serveCapabilities<Owner>(
  mib: ObjectDeclarer,
  capabilities: Capabilities<Owner>,
  upTime: () => number,
): void {
  const served = new Map<string, { changed(): void; dispose(): void }>();

  const serve = (context: string) => {
    let lastChange = 0;
    const scalar = mib.scalar(`${SYSTEM}.8`, {
      name: 'sysORLastChange',
      context,
      type: 'TimeStamp',
      get: () => lastChange,
    });
    const table = mib.table(`${SYSTEM}.9`, {
      name: 'sysORTable',
      context,
      index: [{ name: 'index', type: 'Integer32' }],
      columns: {
        id: { id: 2, type: 'ObjectIdentifier' },
        description: { id: 3, type: 'DisplayString' },
        upTime: { id: 4, type: 'TimeStamp' },
      },
      rows: () => capabilities.in(context) ?? [],
      maxAge: Number.POSITIVE_INFINITY,
    });
    return {
      changed() {
        lastChange = upTime();
        table.invalidate();
      },
      dispose() {
        scalar.dispose();
        table.dispose();
      },
    };
  };

  capabilities.onChange = (context) => {
    const objects = served.get(context) ?? serve(context);
    served.set(context, objects);
    objects.changed();
    if (capabilities.in(context)) return;
    objects.dispose();
    served.delete(context);
  };
}
