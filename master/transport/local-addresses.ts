import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import { Worker } from 'node:worker_threads';

export interface LocalAddress {
  readonly family: 4 | 6;
  /** With its zone if it is link-local. */
  readonly address: string;
  /** Also tells apart two interfaces that had the same name one after the other. */
  readonly key: string;
}

export interface Scan {
  readonly addresses: readonly LocalAddress[];
  /** Milliseconds of processor time. */
  readonly cost: number;
}

/** A scan is synchronous and quadratic in the number of interfaces. One that costs more gets a thread of its own. */
const INLINE_MS = 20;
const IN_THREAD = `import('node:os').then(async (os) =>
  (await import('node:worker_threads')).parentPort.postMessage(os.networkInterfaces()))`;

/** The addresses of the interfaces that are up and have a carrier. */
export async function scanAddresses(lastCost: number): Promise<Scan> {
  const [started, usage] = [performance.now(), process.cpuUsage()];
  const interfaces = lastCost > INLINE_MS ? await readInThread() : networkInterfaces();
  const { user, system } = process.cpuUsage(usage);
  // The clock also counts other processes, and the usage other threads.
  const took = Math.min(performance.now() - started, (user + system) / 1000);

  const addresses = Object.entries(interfaces).flatMap(([name, entries = []]) =>
    entries.map(({ family, address, scopeid }): LocalAddress => {
      if (scopeid) return { family: 6, address: `${address}%${name}`, key: `${address}%${scopeid}%${name}` };
      return { family: family === 'IPv6' ? 6 : 4, address, key: address };
    }),
  );
  // Starting the thread costs more than INLINE_MS by itself, so only the count shows that the host has shrunk.
  const isSmall = lastCost > INLINE_MS && addresses.length < 100;
  return { addresses, cost: isSmall ? Math.min(took, INLINE_MS) : took };
}

async function readInThread(): Promise<ReturnType<typeof networkInterfaces>> {
  const worker = new Worker(IN_THREAD, { eval: true, execArgv: [] });
  return (await once(worker, 'message'))[0];
}
