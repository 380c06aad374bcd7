import { Socket } from 'node:net';
import { type Channel, streamChannel } from '../../../sdk/agentx/channel.js';

const READ_BYTES = 64 * 1024;

/** An inherited pipe. Reading into one buffer spares each request the allocation and the events of a stream. */
export function pipeChannel(fd: number): Channel {
  const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  let deliver: (chunk: Uint8Array) => void;
  const callback = (length: number) => {
    deliver(Buffer.from(buffer.subarray(0, length)));
    return true;
  };
  // Node 20 takes `onread` here, though its types list it only for `connect`.
  const options = { fd, onread: { buffer, callback } };
  const socket = new Socket(options).pause();
  const stream = streamChannel(socket);
  return {
    start(onData, onClose) {
      deliver = onData;
      stream.start(onData, onClose);
      socket.resume();
    },
    write: stream.write,
    get backlog() {
      return stream.backlog;
    },
    close: stream.close,
  };
}
