/** Runs a job once for any number of requests that come before it starts or while it runs. */
export class Coalescer {
  #job: (() => Promise<void>) | undefined;
  #isAsked = false;
  #isRunning = false;

  /** The job must not reject. */
  start(job: () => Promise<void>): void {
    this.#job = job;
    this.#run();
  }

  ask(): void {
    this.#isAsked = true;
    this.#run();
  }

  async #run(): Promise<void> {
    if (!this.#job || this.#isRunning) return;
    this.#isRunning = true;
    while (this.#isAsked) {
      this.#isAsked = false;
      await this.#job();
    }
    this.#isRunning = false;
  }
}
