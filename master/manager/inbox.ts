/** A bounded queue between a producer that cannot wait and readers that can. */
export class Inbox<Item> {
  readonly #capacity: number;
  readonly #items: Item[] = [];
  readonly #readers: (() => void)[] = [];
  #isEnded = false;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Whether it was taken. */
  offer(item: Item): boolean {
    if (this.#isEnded || this.#items.length >= this.#capacity) return false;
    this.#items.push(item);
    this.#readers.shift()?.();
    return true;
  }

  /** Undefined once it has ended and is empty. */
  async take(): Promise<Item | undefined> {
    while (this.#items.length === 0 && !this.#isEnded) await new Promise<void>((wake) => this.#readers.push(wake));
    return this.#items.shift();
  }

  end(): void {
    this.#isEnded = true;
    for (const wake of this.#readers.splice(0)) wake();
  }
}
