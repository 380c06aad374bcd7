import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collectGarbage: (() => void) | undefined;

/** The bytes in this thread's heap and buffers. Garbage is not held against a plugin that seems to be over `limit`. */
export function memoryInUse(limit: number): number {
  if (allocated() <= limit) return allocated();
  if (!collectGarbage) setFlagsFromString('--expose-gc');
  collectGarbage ??= runInNewContext('gc') as () => void;
  // Buffers are freed in the background, and the second collection waits for that.
  collectGarbage();
  collectGarbage();
  return allocated();
}

function allocated(): number {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers;
}
