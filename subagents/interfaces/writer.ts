import { isUtf8 } from 'node:buffer';
import { SnmpError } from '../../sdk/index.js';
import type { Inventory } from './inventory.js';
import { setLink } from './iproute2.js';
import { Flag, type Kernel } from './kernel.js';
import type { Link } from './link.js';

/** Changes interfaces, and only ones that still have the name that they were found under. */
export class Writer {
  readonly #kernel: Kernel;
  readonly #inventory: Inventory;
  readonly #isOwnNetwork: boolean;
  /** As the kernel had them, since ifAlias may show only a part. */
  readonly #formerAliases = new WeakMap<Link, string>();

  constructor(kernel: Kernel, inventory: Inventory, isOwnNetwork: boolean) {
    this.#kernel = kernel;
    this.#inventory = inventory;
    this.#isOwnNetwork = isOwnNetwork;
  }

  async setStatus(link: Link, status: 'up' | 'down', signal: AbortSignal): Promise<void> {
    this.#confirm(link);
    if (link.isUp === (status === 'up')) return;
    const name = Buffer.from(link.name, 'latin1');
    // Written back to sysfs, a mode that a bridge or a capture has asked for would stay on for good.
    if ((link.flags & (Flag.promiscuous | Flag.allMulticast)) === 0) {
      this.#kernel.write(link.name, 'flags', `0x${(link.flags ^ Flag.up).toString(16)}`);
    } else if (this.#isOwnNetwork && isUtf8(name)) {
      await setLink(name.toString(), status, signal);
    } else {
      throw new Error(`${name} is promiscuous and out of the reach of "ip"; change its status on the host`);
    }
    this.#inventory.confirm(link);
  }

  setAlias(link: Link, alias: string): void {
    this.#confirm(link);
    this.#formerAliases.set(link, link.attribute('ifalias') ?? '');
    this.#writeAlias(link, Buffer.from(alias).toString('latin1'));
  }

  restoreAlias(link: Link): void {
    this.#confirm(link);
    this.#writeAlias(link, this.#formerAliases.get(link) ?? '');
  }

  #writeAlias(link: Link, bytes: string): void {
    this.#kernel.write(link.name, 'ifalias', bytes);
    this.#inventory.confirm(link);
  }

  #confirm(link: Link): void {
    if (this.#inventory.confirm(link)) return;
    throw new SnmpError('inconsistentValue', { message: `interface ${link.index} is gone or renamed; try again` });
  }
}
