/** A container host mounts new paths for as long as it runs, so not all of them can be remembered. */
const MAX_ABSENT = 10_000;

/** Numbers names from 1 in the order in which they are first seen. One that comes back has its old number. */
export class Numbering {
  /** Least recently seen first. */
  readonly #numbers = new Map<string, number>();
  #last = 0;

  of(name: string): number {
    const number = this.#numbers.get(name) ?? ++this.#last;
    this.#numbers.delete(name);
    this.#numbers.set(name, number);
    return number;
  }

  /** Call it after a round in which `present` names were numbered. No number is ever given twice. */
  forgetOldest(present: number): void {
    for (const name of this.#numbers.keys()) {
      if (this.#numbers.size <= present + MAX_ABSENT) return;
      this.#numbers.delete(name);
    }
  }
}
