import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, writeSync } from 'node:fs';
import { Drain } from './drain.js';
import { LIMITS } from './limits.js';
import { LineBuffer } from './line-buffer.js';
import { closePipe, type Pipe, TOOL_ENVIRONMENT } from './pipes.js';
import { killGroup, type Script } from './script.js';

/** The script has ended, or has broken the protocol and was killed. */
export class Broken extends Error {}

/** For a script to notice the end of its input, and to tidy up. */
const FAREWELL_MS = 500;
/** For the last output of a script that has ended, in case a process outside its group keeps the pipe open. */
const LINGER_MS = 1000;

/** One process of a pass_persist script. */
export class Coprocess {
  readonly #child: ChildProcess;
  readonly #relay: ChildProcess;
  readonly #complaints: Drain;
  readonly #lines = new LineBuffer();
  #input: number | undefined;
  #fault: Error | undefined;
  #linger: NodeJS.Timeout | undefined;
  #wake = () => {};

  static async start(script: Script): Promise<Coprocess> {
    const pipes = (await script.surroundings.pipes.take(3)) as [Pipe, Pipe, Pipe];
    const [input, output, errors] = pipes;
    let child: ChildProcess | undefined;
    try {
      child = await script.start([], [input.readEnd, output.writeEnd, errors.writeEnd]);
      return new Coprocess(script, child, pipes);
    } catch (error) {
      if (child) killGroup(child);
      pipes.forEach(closePipe);
      throw error;
    }
  }

  private constructor(script: Script, child: ChildProcess, [input, output, errors]: [Pipe, Pipe, Pipe]) {
    this.#child = child;
    // Polling, as a Drain does, would add milliseconds to each varbind. `cat` turns the pipe into a socket.
    this.#relay = spawn('cat', { env: TOOL_ENVIRONMENT, stdio: [output.readEnd, 'pipe', 'ignore'], detached: true });
    for (const end of [input.readEnd, output.readEnd, output.writeEnd, errors.writeEnd]) closeSync(end);
    this.#input = input.writeEnd;
    this.#complaints = new Drain(errors.readEnd, script.log.relay);

    const ended = () => this.kill(new Broken('it ended without an answer'));
    this.#relay.on('error', (error) => this.kill(new Broken(`cannot read its output: ${error.message}`)));
    this.#relay.stdout?.on('error', ended).on('end', ended);
    this.#relay.stdout?.on('data', (bytes: Buffer) => {
      this.#lines.push(bytes);
      if (this.#lines.isFlooded) this.kill(new Broken(`it printed more than ${LIMITS.outputBytes} bytes at a time`));
      this.#wake();
    });
    child.once('exit', () => {
      killGroup(child);
      if (!this.#fault) this.#linger = setTimeout(ended, LINGER_MS);
    });
  }

  /** Drops whatever the script has printed so far, since that cannot be the answer. */
  send(text: string): void {
    if (this.#fault) throw this.#fault;
    this.#lines.clear();
    try {
      if (this.#input !== undefined && writeSync(this.#input, text) === text.length) return;
    } catch {
      // The pipe is closed or full, which comes to the same as a short write.
    }
    throw this.kill(new Broken('it has ended, or does not read its input'));
  }

  async line(): Promise<string> {
    for (;;) {
      const line = this.#lines.shift();
      if (line !== undefined) return line;
      if (this.#fault) throw this.#fault;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** Returns the first reason that it was killed for. */
  kill(fault: Error): Error {
    if (this.#fault) return this.#fault;
    this.#fault = fault;
    clearTimeout(this.#linger);
    if (this.#isRunning) killGroup(this.#child);
    this.#relay.kill('SIGKILL');
    this.#relay.stdout?.destroy();
    this.#closeInput();
    this.#complaints.read();
    this.#complaints.close();
    this.#wake();
    return fault;
  }

  async stop(): Promise<void> {
    this.#closeInput();
    if (this.#isRunning) {
      await new Promise((resolve) => {
        const timer = setTimeout(resolve, FAREWELL_MS);
        this.#child.once('exit', () => resolve(clearTimeout(timer)));
      });
    }
    this.kill(new Error('the subagent is stopping'));
  }

  get #isRunning(): boolean {
    return this.#child.exitCode === null && this.#child.signalCode === null;
  }

  #closeInput(): void {
    if (this.#input !== undefined) closeSync(this.#input);
    this.#input = undefined;
  }
}
