import { type Stats, statSync } from 'node:fs';

/** Undefined for any path that cannot be looked at. `throwIfNoEntry` would still throw for a loop or a closed folder. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
