import { prettyFactory } from 'pino-pretty';
import { escapeControls } from '../../sdk/objects/log.js';

/** Turns a line of JSON into one for a terminal. */
export const readable: (line: string) => string = prettyFactory({
  translateTime: 'SYS:HH:MM:ss',
  ignore: 'plugin',
  singleLine: true,
  // The further lines of a message are indented, so that none can pass for a line of the master's.
  messageFormat: ({ plugin, msg }) =>
    `${plugin ? `[${plugin}] ` : ''}${msg}`.split(/\r?\n/).map(escapeControls).join('\n    '),
});
