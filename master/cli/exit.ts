import { spawn } from 'node:child_process';

const LINGER_MS = 300;
/** Sends $1 a SIGTERM in a second, unless it has ended and so closed the input. */
const BACKSTOP = '{ sleep 1; kill -s TERM "$1"; } & read -r _; kill -s KILL -- "-$$"';

/** Makes sure that the process ends, even if a thread is stuck in a system call. Otherwise it ends as usual. */
export function exitSoon(): void {
  setTimeout(abandonThreads, LINGER_MS).unref();
}

async function abandonThreads(): Promise<void> {
  // Even the C library's exit waits for libuv's thread pool. Only a signal gets past a thread that is stuck there.
  process.removeAllListeners('SIGTERM');
  spawn('/bin/sh', ['-c', BACKSTOP, 'agentxd-exit', String(process.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  }).on('error', () => {});

  // process.exit would wait for every worker. WASI's exit is the one way that Node has to leave without them.
  process.removeAllListeners('warning');
  const { WASI } = await import('node:wasi');
  const wasi = new WASI({ version: 'preview1', returnOnExit: false });
  const { Memory } = Reflect.get(globalThis, 'WebAssembly');
  wasi.initialize({ exports: { memory: new Memory({ initial: 0 }) } });
  wasi.wasiImport.proc_exit(Number(process.exitCode ?? 0));
}
