import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { describeError, escapeControls } from '../../sdk/objects/log.js';
import { OperatorError } from '../operator-error.js';
import { MAX_UNWRITTEN_BYTES, type Sink } from './sinks.js';
import type { Level } from './throttled-log.js';

type Relay = ChildProcessByStdio<Writable, null, null>;

const PRIORITIES = { debug: 'debug', info: 'info', warn: 'warning', error: 'err' } as const;

/** Node has no Unix datagram sockets, so lines go through logger(1): one for each level, which every logger can do. */
export async function syslogSink(facility: string): Promise<Sink> {
  const relays = new Map<Level, Relay>();
  const relayFor = (level: Level): Relay => {
    const running = relays.get(level);
    if (running) return running;
    const words = ['-t', `agentxd[${process.pid}]`, '-p', `${facility}.${PRIORITIES[level]}`];
    // Detached, so that Ctrl-C does not end it before the last lines.
    const relay = spawn('logger', words, { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
    const forget = () => relays.delete(level);
    relay
      .on('error', forget)
      .on('exit', forget)
      .stdin?.on('error', () => {});
    relays.set(level, relay);
    return relay;
  };
  await once(relayFor('error'), 'spawn').catch((error) => {
    throw new OperatorError(`logging to syslog needs the program "logger": ${describeError(error)}`);
  });
  return {
    write(line, level) {
      const { stdin } = relayFor(level);
      if (stdin && stdin.writableLength < MAX_UNWRITTEN_BYTES) stdin.write(`${asText(line)}\n`);
    },
    async close() {
      const signal = AbortSignal.timeout(1000);
      const end = (relay: Relay) => {
        relay.stdin?.end();
        return once(relay, 'exit', { signal }).catch(() => relay.kill());
      };
      await Promise.all([...relays.values()].map(end));
    },
  };
}

function asText(line: string): string {
  const { level: _level, time: _time, plugin, msg, ...fields } = JSON.parse(line);
  const details = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
  return escapeControls(`${plugin ? `[${plugin}] ` : ''}${msg}${details}`);
}
