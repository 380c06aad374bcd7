import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, writeSync } from 'node:fs';
import { Coprocess, type Peer, type PeerListener } from './coprocess.js';
import { Drain } from './drain.js';
import { closePipe, type Pipe, TOOL_ENVIRONMENT } from './pipes.js';
import { killGroup, type Script } from './script.js';

/** For a script to notice the end of its input, and to tidy up. */
const FAREWELL_MS = 500;
/** For the last output of a script that has ended, in case a process outside its group keeps the pipe open. */
const LINGER_MS = 1000;

type Streams = [input: Pipe, output: Pipe, errors: Pipe];

export async function startCoprocess(script: Script): Promise<Coprocess> {
  const pipes = (await script.surroundings.pipes.take(3)) as Streams;
  const [input, output, errors] = pipes;
  let started: ChildProcess | undefined;
  try {
    const child = await script.start([], [input.readEnd, output.writeEnd, errors.writeEnd]);
    started = child;
    return new Coprocess((listener) => new PipedProcess(script, child, pipes, listener));
  } catch (error) {
    if (started) killGroup(started);
    pipes.forEach(closePipe);
    throw error;
  }
}

/** The process of a pass_persist script, and our ends of its pipes. */
class PipedProcess implements Peer {
  readonly #child: ChildProcess;
  readonly #relay: ChildProcess;
  readonly #complaints: Drain;
  #input: number | undefined;
  #linger: NodeJS.Timeout | undefined;
  #isKilled = false;

  constructor(script: Script, child: ChildProcess, [input, output, errors]: Streams, listener: PeerListener) {
    this.#child = child;
    // Polling, as a Drain does, would add milliseconds to each varbind. `cat` turns the pipe into a socket.
    this.#relay = spawn('cat', { env: TOOL_ENVIRONMENT, stdio: [output.readEnd, 'pipe', 'ignore'], detached: true });
    for (const end of [input.readEnd, output.readEnd, output.writeEnd, errors.writeEnd]) closeSync(end);
    this.#input = input.writeEnd;
    this.#complaints = new Drain(errors.readEnd, script.log.relay);

    const ended = () => listener.ended('it ended without an answer');
    this.#relay.on('error', (error) => listener.ended(`cannot read its output: ${error.message}`));
    this.#relay.stdout?.on('error', ended).on('end', ended).on('data', listener.printed);
    child.once('exit', () => {
      killGroup(child);
      if (!this.#isKilled) this.#linger = setTimeout(ended, LINGER_MS);
    });
  }

  write(text: string): boolean {
    try {
      return this.#input !== undefined && writeSync(this.#input, text) === text.length;
    } catch {
      // The pipe is closed or full, which comes to the same as a short write.
      return false;
    }
  }

  async hangUp(): Promise<void> {
    this.#closeInput();
    if (!this.#isRunning) return;
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, FAREWELL_MS);
      this.#child.once('exit', () => resolve(clearTimeout(timer)));
    });
  }

  kill(): void {
    this.#isKilled = true;
    clearTimeout(this.#linger);
    if (this.#isRunning) killGroup(this.#child);
    this.#relay.kill('SIGKILL');
    this.#relay.stdout?.destroy();
    this.#closeInput();
    this.#complaints.read();
    this.#complaints.close();
  }

  get #isRunning(): boolean {
    return this.#child.exitCode === null && this.#child.signalCode === null;
  }

  #closeInput(): void {
    if (this.#input !== undefined) closeSync(this.#input);
    this.#input = undefined;
  }
}
