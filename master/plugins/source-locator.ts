import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import type { Bundle } from './bundle.js';
import { BUNDLE_URL } from './runner/messages.js';

const FRAME = new RegExp(`${BUNDLE_URL}:(\\d+):(\\d+)`, 'g');
/** Node's own messages name a module by its URL, which here is all of its code. */
const DATA_URL = /data:text\/javascript;base64,[\w+/=]*/g;

/** Turns places in a plugin's bundle into places in the files that its author wrote. */
export class SourceLocator {
  readonly #bundle: Bundle | undefined;
  #map: SourceMap | undefined;

  constructor(bundle: Bundle | undefined) {
    this.#bundle = bundle;
  }

  /** `FILE:LINE` of the first frame that is the plugin's own. */
  locate(stack: string): string | undefined {
    for (const [, line, column] of stack.matchAll(FRAME)) {
      const place = this.#place(Number(line), Number(column));
      if (place) return place;
    }
    return undefined;
  }

  translate(text: string): string {
    return text
      .replace(DATA_URL, 'the plugin')
      .replace(FRAME, (frame, line, column) => this.#place(Number(line), Number(column)) ?? frame);
  }

  #place(line: number, column: number): string | undefined {
    if (!this.#bundle) return undefined;
    this.#map ??= new SourceMap(JSON.parse(this.#bundle.sourceMap));
    const entry = this.#map.findEntry(line - 1, column - 1);
    if (!('originalSource' in entry) || !entry.originalSource) return undefined;
    return `${resolve(this.#bundle.folder, decodeURIComponent(entry.originalSource))}:${entry.originalLine + 1}`;
  }
}
