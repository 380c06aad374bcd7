import type { Options } from '../../../subagents/ip/options.js';
import { optional, type Reader } from '../reader.js';
import { boolean, path } from '../scalars.js';
import { section } from '../section.js';

export const options: Reader<Options> = section({ root: optional(path), iproute2: optional(boolean) });
