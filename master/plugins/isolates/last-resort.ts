const PATIENCE_MS = 3000;

/**
 * Says when to terminate a thread that was told to end itself and has not. Node 20 and 22 abort the whole process if
 * one is terminated while `require` links an ES module, as piscina does in each new thread.
 */
export class LastResort {
  readonly #terminate: () => void;
  /** Unknown until the first heartbeat. Before that a thread loads only the runner, which always finishes. */
  #deadline: number | undefined;
  #isFixed = false;
  #isArmed = false;
  #timer: NodeJS.Timeout | undefined;
  #isOver = false;

  constructor(terminate: () => void) {
    this.#terminate = terminate;
  }

  heartbeat(): void {
    if (!this.#isFixed || this.#deadline === undefined) this.#deadline = performance.now() + PATIENCE_MS;
    this.#schedule();
  }

  /** Heartbeats gain it no more time, so that a clean-up and a kill do not each take the whole of it. */
  fixDeadline(): void {
    this.#isFixed = true;
  }

  arm(): void {
    this.#isArmed = true;
    this.#schedule();
  }

  cancel(): void {
    this.#isOver = true;
    clearTimeout(this.#timer);
  }

  #schedule(): void {
    if (!this.#isArmed || this.#isOver || this.#deadline === undefined) return;
    this.#timer ??= setTimeout(this.#terminate, Math.max(this.#deadline - performance.now(), 0));
  }
}
