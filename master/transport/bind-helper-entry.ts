// This process stays root. It binds what its argument grants, hands each socket over and keeps none.
import { OWN_BINDER } from './bind.js';
import { type BindOrder, type Grant, isGranted } from './bind-grants.js';

/** Comes with the socket, or else says why there is none. */
export interface BindAnswer {
  readonly error?: { readonly code?: string; readonly message: string };
}

const grants: readonly Grant[] = JSON.parse(process.argv[2] ?? '[]');

async function serve(order: BindOrder): Promise<void> {
  try {
    if (!isGranted(grants, order)) throw new Error('the configuration does not name this address');
    const socket = await OWN_BINDER[order.protocol](order);
    process.send?.({}, socket, undefined, () => socket.close());
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    process.send?.({ error: { code, message } } satisfies BindAnswer);
  }
}

process.on('message', serve);
// The kernel closes the channel however the master ends.
process.on('disconnect', () => process.exit());
process.send?.({});
