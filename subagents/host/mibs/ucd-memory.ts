import type { Agent } from '../../../sdk/index.js';
import type { Options } from '../options.js';
import type { Memory } from '../sources/machine.js';
import { saturated } from './fitting.js';

const MEMORY = '1.3.6.1.4.1.2021.4';
const DEFAULT_MIN_SWAP = 16_000;

type Size = (memory: Memory) => number | undefined;

export function serveMemory(agent: Agent<Options>, memory: () => Memory): void {
  const { minSwap = DEFAULT_MIN_SWAP } = agent.options;
  const wide = (name: string, id: number, size: Size) =>
    agent.scalar(`${MEMORY}.${id}`, {
      name,
      type: 'Counter64',
      get() {
        const kilobytes = size(memory());
        return kilobytes === undefined ? undefined : BigInt(kilobytes);
      },
    });
  const both = (name: string, id: number, wideId: number, size: Size) => {
    agent.scalar(`${MEMORY}.${id}`, { name, type: 'Integer32', get: () => saturated(size(memory())) });
    wide(`${name}X`, wideId, size);
  };

  agent.scalar(`${MEMORY}.1`, { name: 'memIndex', type: 'Integer32', get: () => 0 });
  agent.scalar(`${MEMORY}.2`, { name: 'memErrorName', type: 'DisplayString', get: () => 'swap' });
  both('memTotalSwap', 3, 18, ({ swapTotal }) => swapTotal);
  both('memAvailSwap', 4, 19, ({ swapFree }) => swapFree);
  both('memTotalReal', 5, 20, ({ total }) => total);
  both('memAvailReal', 6, 21, ({ free }) => free);
  both('memTotalFree', 11, 22, ({ free, swapFree = 0 }) => (free === undefined ? undefined : free + swapFree));
  both('memMinimumSwap', 12, 23, () => minSwap);
  both('memShared', 13, 24, ({ shared }) => shared);
  both('memBuffer', 14, 25, ({ buffers }) => buffers);
  both('memCached', 15, 26, ({ cached }) => cached);
  wide('memSysAvail', 27, ({ available }) => available);

  const swapError = () => {
    const { swapFree } = memory();
    if (swapFree === undefined) return undefined;
    return swapFree <= minSwap ? `Running out of swap space (${swapFree})` : '';
  };
  agent.scalar(`${MEMORY}.100`, {
    name: 'memSwapError',
    type: 'Integer32',
    get() {
      const message = swapError();
      return message === undefined ? undefined : Number(message !== '');
    },
  });
  agent.scalar(`${MEMORY}.101`, { name: 'memSwapErrorMsg', type: 'DisplayString', get: swapError });
}
