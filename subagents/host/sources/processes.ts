import { Files } from './files.js';
import { forEachInTurns, kept } from './pacing.js';

const MAX_AGE_MS = 1000;
const PF_KTHREAD = 0x0020_0000;
/** Enough for the longest path and the parameters that are served. */
const COMMAND_BYTES = 4096 + 256;

export interface Process {
  readonly pid: number;
  readonly name: string;
  /** The letter of proc(5). */
  readonly state: string;
  readonly isKernelThread: boolean;
  readonly cpuTicks: number;
  readonly residentKilobytes: number;
  /** Read when it is first asked for. Each word ends with a NUL. */
  commandLine(): string;
}

interface Reading {
  readonly process: Process;
  readonly at: number;
  /** Tells a process from an earlier one with its pid. */
  readonly startTime: number;
  commandLine: string | undefined;
}

/** The processes of proc. Each is read only when a request reaches it, so no request pays for them all. */
export class Processes {
  /** In rising order. */
  readonly pids = kept(() => this.#list(), 0);
  readonly #files: Files;
  readonly #readings = new Map<number, Reading>();
  // Node does not tell the size of a page.
  readonly #pageKilobytes = Number(
    /KernelPageSize: +(\d+)/.exec(new Files('/').text('proc/self/smaps', 4096))?.[1] ?? 4,
  );

  constructor(files: Files) {
    this.#files = files;
  }

  *from(firstPid: number): Generator<Process> {
    const pids = this.pids();
    let low = 0;
    for (let high = pids.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((pids[middle] as number) < firstPid) low = middle + 1;
      else high = middle;
    }
    for (; low < pids.length; low++) {
      const process = this.#get(pids[low] as number);
      if (process) yield process;
    }
  }

  async countByName(): Promise<Map<string, number>> {
    const counts = new Map<string, number>();
    await forEachInTurns(this.pids(), (pid) => {
      const name = this.#get(pid)?.name;
      if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
    });
    return counts;
  }

  #list(): number[] {
    const pids = new Set(this.#files.list('proc').flatMap((name) => (/^[1-9]\d*$/.test(name) ? Number(name) : [])));
    for (const pid of this.#readings.keys()) if (!pids.has(pid)) this.#readings.delete(pid);
    return [...pids].sort((a, b) => a - b);
  }

  /** Nothing if it has gone since it was listed. */
  #get(pid: number): Process | undefined {
    const before = this.#readings.get(pid);
    const at = performance.now();
    if (before && at - before.at < MAX_AGE_MS) return before.process;

    // A name may hold spaces, parentheses and line breaks, so it ends at the last parenthesis.
    const [, name, rest] = /^\d+ \((.*)\) (.*)/s.exec(this.#files.text(`proc/${pid}/stat`)) ?? [];
    if (name === undefined || rest === undefined) return undefined;
    const fields = rest.split(' ');
    // Numbered as in proc(5).
    const field = (number: number) => Number(fields[number - 3]) || 0;
    const state = fields[0] ?? '';
    // Reading it takes a lock that a process waiting for a dead mount may hold.
    let isDue = state !== 'D';
    const reading: Reading = {
      at,
      startTime: field(22),
      commandLine: before?.startTime === field(22) ? before.commandLine : undefined,
      process: {
        pid,
        name,
        state,
        isKernelThread: (field(9) & PF_KTHREAD) !== 0,
        cpuTicks: field(14) + field(15),
        residentKilobytes: field(24) * this.#pageKilobytes,
        commandLine: () => {
          if (isDue) reading.commandLine = this.#files.text(`proc/${pid}/cmdline`, COMMAND_BYTES);
          isDue = false;
          return reading.commandLine ?? '';
        },
      },
    };
    this.#readings.set(pid, reading);
    return reading.process;
  }
}
