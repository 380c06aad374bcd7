import type { Options } from '../../../subagents/ip/options.js';
import { optional, type Reader } from '../reader.js';
import { path } from '../scalars.js';
import { section } from '../section.js';

export const options: Reader<Options> = section({ root: optional(path) });
