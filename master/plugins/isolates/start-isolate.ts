import { serialize } from 'node:v8';
import type { Channel } from '../../../sdk/agentx/channel.js';
import { findUser } from '../../accounts.js';
import { listenAgentx } from '../../sessions/agentx-listener.js';
import type { AgentxState } from '../../sessions/agentx-state.js';
import { type Admission, Connection } from '../../sessions/connection.js';
import type { Build } from '../build.js';
import type { Isolate, IsolateListener } from './isolate.js';

/** Starts a build in the kind of isolate that its settings ask for. Each kind is loaded when it is first needed. */
export async function startIsolate(
  { source, settings, bundle, isTimed }: Build,
  state: AgentxState,
  terms: Pick<Admission, 'faults' | 'cohort'>,
  listener: IsolateListener,
): Promise<Isolate> {
  const { allow, omit, memory, options, command = [] } = settings;
  const user = settings.user === undefined ? undefined : await findUser(settings.user);
  if (user && ![0, user.uid].includes(process.getuid?.() ?? -1)) {
    throw new Error(`only a master that runs as root can run it as ${JSON.stringify(user.name)}; remove "user"`);
  }

  if (!bundle) {
    const { startCommand } = await import('./command-isolate.js');
    const listen = (path: string) =>
      listenAgentx(state, { listen: { transport: 'unix', path }, allow, omit, origin: source.path }, terms);
    return startCommand({ command, folder: source.folder, options, user }, listen, listener);
  }
  const order = {
    kind: 'start',
    name: source.name,
    code: bundle.code,
    options: serialize(options),
    memory,
    user,
    isTimed,
  } as const;
  const accept = (channel: Channel) =>
    new Connection(state, channel, { ...terms, policy: { allow, omit, profile: 'sdk' } });
  return settings.isolation === 'worker'
    ? (await import('./worker-isolate.js')).startWorker(order, accept, listener)
    : (await import('./process-isolate.js')).startProcess(order, accept, listener);
}
