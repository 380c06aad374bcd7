import { stat } from 'node:fs/promises';
import { refusal } from './faults.js';
import type { Reader } from './reader.js';
import { path } from './scalars.js';

/** The path of a directory that exists. */
export function folderOf(contents: string): Reader<string> {
  return async (value, place) => {
    const directory = await path(value, place);
    const fault = await stat(directory).then(
      (stats) => (stats.isDirectory() ? undefined : `is not a directory; name the folder that holds the ${contents}`),
      ({ code }: NodeJS.ErrnoException) =>
        code === 'ENOENT' || code === 'ENOTDIR'
          ? 'does not exist; create the directory or correct the path'
          : `cannot be reached (${code}); check the path and its permissions`,
    );
    if (fault) throw refusal(value.line, `${JSON.stringify(directory)} ${fault}`);
    return directory;
  };
}
