import { quote, Refusal, refusal } from './faults.js';
import type { Place, Reader } from './reader.js';
import { parsed, path, textOf } from './scalars.js';
import { section } from './section.js';
import { readTextFile } from './text-file.js';
import type { Value } from './yaml-tree.js';

const FILE_LIMITS = { maxKibibytes: 4 };

const sources = section({ env: parsed(readVariable), file: readFile }, { holdsSecrets: true });

/** Text, `{ env: NAME }` or `{ file: PATH }`. No fault shows the secret or tells its length. */
export function secret(maxBytes: number): Reader<string> {
  return async (value, place) => {
    const text = value.kind === 'mapping' ? await readIndirect(value, place) : readLiteral(value, place);
    if (text !== '' && Buffer.byteLength(text) <= maxBytes) return text;
    const cause = text === '' ? 'empty' : 'too long';
    throw refusal(value.line, `the secret for ${place.subject} is ${cause}; give it 1 to ${maxBytes} bytes`);
  };
}

function readLiteral(value: Value, place: Place): string {
  if (value.kind === 'text' && value.idleAnchor) {
    throw refusal(value.line, '"&" starts an anchor that nothing uses; remove it, or if it is text, quote it');
  }
  if (value.kind === 'text' && value.plain && value.multiline) {
    throw refusal(value.line, `${place.subject} runs on into the next line; check the indentation and the colons`);
  }
  return textOf(value, place);
}

async function readIndirect(value: Value, place: Place): Promise<string> {
  const [text, ...others] = Object.values(await sources(value, place));
  if (text !== undefined && others.length === 0) return text;
  throw refusal(value.line, `${place.subject} needs exactly one source; write { env: NAME } or { file: PATH }`);
}

function readVariable(name: string): string {
  // A template may have put the secret itself here.
  if (!/^[a-z_]\w*$/i.test(name)) throw new RangeError('"env" is not a variable\'s name; write the name, without "$"');
  const text = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  if (text !== undefined) return text;
  throw new RangeError(`the environment variable ${quote(name)} is not set; set it where agentxd is started`);
}

async function readFile(value: Value, place: Place): Promise<string> {
  const file = await path(value, place);
  try {
    return (await readTextFile(file, FILE_LIMITS)).replace(/\n$/, '');
  } catch (error) {
    throw error instanceof Refusal ? refusal(value.line, `${JSON.stringify(file)}: ${error.message}`) : error;
  }
}
