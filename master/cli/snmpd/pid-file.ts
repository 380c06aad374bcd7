import { closeSync, constants, existsSync, ftruncateSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { describeError } from '../../../sdk/objects/log.js';
import { OperatorError } from '../../operator-error.js';

/** Opened while the master may still be root, and written once it listens: a failed start leaves another's alone. */
export class PidFile {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #isNew: boolean;

  constructor(path: string) {
    this.#path = path;
    this.#isNew = !existsSync(path);
    try {
      this.#descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT | constants.O_NOFOLLOW, 0o644);
    } catch (error) {
      throw new OperatorError(`agentxd snmpd: cannot write the file of -p: ${describeError(error)}`);
    }
  }

  write(): void {
    ftruncateSync(this.#descriptor);
    writeSync(this.#descriptor, `${process.pid}\n`);
  }

  close(keep: boolean): void {
    try {
      const text = readFileSync(this.#path, 'utf8');
      if (text === `${process.pid}\n` ? !keep : text === '' && this.#isNew) rmSync(this.#path);
    } catch {
      // Without root it may be out of reach, as it is for snmpd.
    }
    closeSync(this.#descriptor);
  }
}
