import { noteTraffic } from '../support/fake-clock.js';

/** By port, each with `receive(message, reply)` and the `links` that are open to it. Other ports are silent. */
export const listeners = new Map();

/** Stands in for the master's way to its notification and proxy targets. */
export function createMemoryLink({ port }, onMessage) {
  const listener = listeners.get(port);
  let isOpen = true;
  const reply = (message) => {
    noteTraffic();
    setImmediate(() => isOpen && onMessage(message));
  };
  const link = {
    async send(message) {
      noteTraffic();
      listener?.receive(Buffer.from(message), reply);
    },
    localAddress: async () => '127.0.0.1',
    doubt() {},
    close() {
      isOpen = false;
      listener?.links.delete(link);
    },
  };
  listener?.links.add(link);
  return link;
}
