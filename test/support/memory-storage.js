import { decodeState, encodeState } from '../../master/state/state-format.js';

/** A state folder in memory, with the real format. `file` is what a power cut would leave. */
export class MemoryStorage {
  name = 'state.bin';
  /** Awaited before each write that changes the file, which it can hold up or fail. */
  beforeWrite = () => {};

  /** Takes a file's bytes, or its sections. */
  constructor(content) {
    this.file = !content || Buffer.isBuffer(content) ? content : encodeState(content);
    this.loaded = this.sections();
  }

  sections() {
    return this.file ? decodeState(this.file) : {};
  }

  /** What the next master would find. */
  reopened() {
    return new MemoryStorage(this.file);
  }

  async write(sections) {
    const file = encodeState(sections);
    if (this.file?.equals(file)) return;
    await this.beforeWrite();
    this.file = file;
  }

  async close() {}
}
