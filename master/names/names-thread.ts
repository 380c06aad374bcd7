import { parentPort, workerData } from 'node:worker_threads';
import { MibFolders, usualFolders } from './mib-folders.js';
import { Names } from './names.js';

export type Answer = { readonly expanded: string } | { readonly fault: string };

const path = [...(workerData as string[]), ...usualFolders()];
const names = new Names(new MibFolders(path, 'list the folder of its MIB file under "mibs" in the configuration'));

function answer(text: string): Answer {
  try {
    return { expanded: names.expand(text) };
  } catch (error) {
    if (error instanceof RangeError) return { fault: error.message };
    throw error;
  }
}

parentPort?.on('message', (text: string) => parentPort?.postMessage(answer(text)));
