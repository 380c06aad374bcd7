import { type Call, SnmpError } from '../../sdk/index.js';
import type { Branch, Found } from './branches.js';
import { compareNames, type Name, nameOf, startsWith } from './names.js';
import type { PassOptions } from './options.js';
import { parseAnswer } from './pass-answer.js';
import { refusalIn, type Setting, settingOf } from './pass-set.js';
import type { Script } from './script.js';
import { Turns } from './turns.js';

export type Request =
  | { readonly verb: 'get' | 'getnext'; readonly oid: string }
  | { readonly verb: 'set'; readonly oid: string; readonly setting: Setting };

/** How a request reaches a script. */
export interface Protocol {
  readonly script: Script;
  /** Whether a name without an instance may be set. */
  readonly creates: boolean;
  /** The lines of the answer; nothing if the script is out of order, which the log says. Rejects if it hangs. */
  ask(request: Request): Promise<readonly string[] | undefined>;
}

export function passBranch({ oid, priority }: PassOptions, protocol: Protocol): Branch {
  const root = nameOf(oid);
  const { log, wait } = protocol.script;
  const turns = new Turns<readonly string[] | undefined>();

  async function read(verb: 'get' | 'getnext', name: Name, { signal }: Call): Promise<Found | undefined> {
    const request = { verb, oid: dotted(name) };
    const answer = parseAnswer((await turns.take(verb + request.oid, signal, () => protocol.ask(request))) ?? []);
    if (answer.kind === 'fault') log.warn(`${verb} ${request.oid}: ${answer.fault}`);
    return answer.kind === 'value' ? answer : undefined;
  }

  async function get(name: Name, call: Call) {
    const found = await read('get', name, call);
    if (!found || compareNames(found.name, name) === 0) return found?.value;
    // Every walk asks for the root, and many scripts answer that with their first instance.
    if (name.length > root.length) {
      log.warn(`get ${dotted(name)}: it answered for ${dotted(found.name)}; print the OID that was asked for`);
    }
    return undefined;
  }

  return {
    root,
    priority,
    seconds: wait,
    get,
    async next(name, call) {
      const found = await read('getnext', name, call);
      if (!found || !startsWith(found.name, root)) return undefined;
      if (compareNames(found.name, name) > 0) return found;
      log.warn(`getnext ${dotted(name)}: it answered ${dotted(found.name)}, so the walk ends there; print a later OID`);
      return undefined;
    },
    writer: {
      async test(name, value, call) {
        settingOf(value);
        if (!protocol.creates && !(await get(name, call))) throw new SnmpError('notWritable');
      },
      async set(name, value, { signal }) {
        const request = { verb: 'set', oid: dotted(name), setting: settingOf(value) } as const;
        const lines = await turns.take(undefined, signal, () => protocol.ask(request));
        if (!lines) throw new Error('the script did not finish');
        const status = refusalIn(lines[0] ?? '');
        if (status) throw new SnmpError(status);
      },
    },
  };
}

const dotted = (name: Name) => `.${name.join('.')}`;
