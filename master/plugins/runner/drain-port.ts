import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';

/** Takes now the messages that wait at a port. */
export function drainPort<Message>(port: MessagePort, take: (message: Message) => void): void {
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) take(next.message);
}
