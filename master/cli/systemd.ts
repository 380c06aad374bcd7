import { spawn } from 'node:child_process';

/**
 * Under a unit of `Type=notify`, returns what tells systemd that the master serves. Node has no Unix datagram sockets,
 * so systemd-notify says it. Call this before privileges are dropped: only root may speak for the unit's main process.
 */
export function prepareReadiness(onFault: (message: string) => void): () => void {
  const { NOTIFY_SOCKET, PATH } = process.env;
  if (!NOTIFY_SOCKET) return () => {};
  // Plugins and scripts have nothing to tell systemd.
  delete process.env.NOTIFY_SOCKET;
  const messenger = spawn('/bin/sh', ['-c', 'read -r _ && exec systemd-notify --ready', 'agentxd-notify'], {
    env: { NOTIFY_SOCKET, PATH },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const complain = () => onFault('systemd-notify failed, so systemd will stop the unit; install it, or use Type=exec');
  messenger.on('error', complain).on('exit', (status) => status !== 0 && complain());
  messenger.stdin.on('error', () => {});
  messenger.unref();
  return () => messenger.stdin.end('\n');
}
