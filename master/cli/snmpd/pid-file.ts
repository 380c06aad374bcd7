import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readFileSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { describeError } from '../../../sdk/objects/log.js';
import { OperatorError } from '../../operator-error.js';

/** Opened while the master may still be root, and written once it listens: a failed start leaves another's alone. */
export class PidFile {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #isNew: boolean;
  /** Not so for /dev/null, which can be neither emptied nor read back. */
  readonly #isRegular: boolean;

  constructor(path: string) {
    this.#path = path;
    this.#isNew = !existsSync(path);
    try {
      this.#descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT | constants.O_NOFOLLOW, 0o644);
    } catch (error) {
      throw cannotWrite(error);
    }
    this.#isRegular = fstatSync(this.#descriptor).isFile();
  }

  write(): void {
    try {
      if (this.#isRegular) ftruncateSync(this.#descriptor);
      writeSync(this.#descriptor, `${process.pid}\n`);
    } catch (error) {
      throw cannotWrite(error);
    }
  }

  close(keep: boolean): void {
    try {
      const text = this.#isRegular && readFileSync(this.#path, 'utf8');
      if (text === `${process.pid}\n` ? !keep : text === '' && this.#isNew) rmSync(this.#path);
    } catch {
      // Without root it may be out of reach, as it is for snmpd.
    }
    closeSync(this.#descriptor);
  }
}

const cannotWrite = (error: unknown) =>
  new OperatorError(`agentxd snmpd: cannot write the file of -p: ${describeError(error)}`);
