import type { State } from '../state/state.js';

/** RFC 2579, DisplayString. */
const MAX_TEXT_BYTES = 255;

/** What managers have set in SNMPv2-MIB. The state file holds it as it is. */
export interface Values {
  readonly contact?: string;
  readonly name?: string;
  readonly location?: string;
  readonly authenTraps?: 'enabled' | 'disabled';
}

export class SystemSettings {
  #values: Values;

  constructor(state: State) {
    this.#values = state.section('system', restore, () => this.#values);
  }

  /** The callbacks of a scalar that is `initial` until it is set. An undone set leaves it unset again. */
  callbacks<Key extends keyof Values>(key: Key, initial: NonNullable<Values[Key]>) {
    const earlier: Values[] = [];
    return {
      get: () => this.#values[key] ?? initial,
      set: (value: NonNullable<Values[Key]>) => {
        earlier.push(this.#values);
        this.#values = { ...this.#values, [key]: value };
      },
      undo: () => {
        this.#values = earlier.pop() ?? this.#values;
      },
      cleanup: () => earlier.pop(),
    };
  }
}

function restore(stored: unknown = {}): Values {
  const isText = (value: unknown) => typeof value === 'string' && Buffer.byteLength(value) <= MAX_TEXT_BYTES;
  const { authenTraps = 'enabled' } = stored as Values;
  if (!Object.values(stored as object).every(isText) || !['enabled', 'disabled'].includes(authenTraps))
    throw new RangeError();
  return stored as Values;
}
