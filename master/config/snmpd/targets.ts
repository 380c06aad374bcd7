import { isIP } from 'node:net';
import { parseHex } from '../credentials.js';
import { ALL } from '../views.js';
import { endpointOf, isOtherTransport } from './addresses.js';
import type { Conf, Line } from './conf.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { sessionOf, takeFlags } from './session-flags.js';
import type { Users } from './users.js';
import { splitWords, usage } from './words.js';

const AGENT_PORT = 161;
const RECEIVER_PORT = 162;
const OTHER_TRANSPORT = 'only UDP and TCP are supported, so the line is ignored';

/** `notify` and `proxy` */
export async function readTargets(
  conf: Conf,
  users: Users,
  engineId: Buffer | undefined,
): Promise<Record<string, Draft>> {
  const notify: Draft[] = [];
  const proxy: Draft[] = [];
  let trapCommunity = 'public';
  let clientAddress: string | undefined;
  await conf.read({ clientaddr: (line) => (clientAddress = sourceOf(splitWords(line.rest)[0] ?? '')) });

  const destination = (host: string, port: number | string, flags: ReadonlyMap<string, string>) => {
    const to = endpointOf(host, port);
    const fits = clientAddress?.includes(':') === /^...6/.test(to);
    const own = flags.get('s');
    return { to, source: own === undefined ? (fits ? clientAddress : undefined) : sourceOf(own) };
  };
  const addReceiver = (
    line: Line,
    host: string,
    port: string | undefined,
    flags: Map<string, string>,
    rest: object,
  ) => {
    if (flags.has('profile')) {
      throw new RangeError('-profile is not supported, and without it more would be sent; use "filter" in YAML');
    }
    if (isOtherTransport(host)) return conf.warn(line, OTHER_TRANSPORT);
    // snmpd applies no view to what it sends.
    notify.push(at(line, { ...destination(host, port ?? RECEIVER_PORT, flags), ...rest, view: ALL }));
  };
  const sink = (version: string, inform?: true) => (line: Line) => {
    const words = splitWords(line.rest);
    const flags = new Map<string, string>();
    while (/^-(profile|name|tag|s)$/.test(words[0] ?? ''))
      flags.set((words.shift() ?? '').slice(1), words.shift() ?? '');
    const [host, community = trapCommunity, port] = words;
    if (!host || !/^\d*$/.test(port ?? '')) throw usage(`${line.name} HOST [COMMUNITY [PORT]]`);
    addReceiver(line, host, port, flags, { version, community, inform });
  };

  await conf.read({
    trapcommunity: (line) => (trapCommunity = splitWords(line.rest)[0] ?? trapCommunity),
    trapsink: sink('v1'),
    trap2sink: sink('v2c'),
    informsink: sink('v2c', true),
    trapsess(line) {
      const words = splitWords(line.rest);
      const flags = takeFlags(words);
      const [host, ...others] = words;
      if (!host || others.length > 0) throw usage('trapsess FLAGS HOST, and quote a secret that has spaces');
      if (isOtherTransport(host)) return conf.warn(line, OTHER_TRANSPORT);
      const session = sessionOf(flags, users);
      if (!session.user && !session.community) return conf.warn(line, 'it has no -c or -u, so the line is ignored');
      const inform = flags.has('Ci') || undefined;
      const sender = parseHex(flags.get('e') ?? '');
      if (session.user && !inform && sender && !engineId?.equals(sender)) {
        conf.warn(line, "traps carry the agent's own engine ID, not that of -e; give the receiver's user that ID");
      }
      addReceiver(line, host, undefined, flags, { ...session, inform });
    },
    proxy(line) {
      const words = splitWords(line.rest);
      const flags = takeFlags(words);
      const [host = '', subtree, remoteSubtree, ...others] = words;
      if (!subtree || others.length > 0) throw usage('proxy [-Cn CONTEXT] FLAGS HOST OID [REMOTEOID]');
      if (isOtherTransport(host)) return conf.warn(line, OTHER_TRANSPORT);
      const session = sessionOf(flags, users);
      if (!session.user && !session.community) {
        return conf.warn(line, "a manager's own community is never passed on, so the line is ignored; add -c");
      }
      const selection = { context: flags.get('Cn'), subtree, remoteSubtree, remoteContext: flags.get('n') };
      proxy.push(at(line, { ...destination(host, AGENT_PORT, flags), ...session, ...selection }));
    },
  });
  return { notify: unlessEmpty(notify), proxy: unlessEmpty(proxy) };
}

function sourceOf(written: string): string {
  const address = endpointOf(written, 0).replace(/^\w+:\[?|\]?:\d+$/g, '');
  if (isIP(address)) return address;
  throw usage("one of this host's IP addresses as the source");
}
