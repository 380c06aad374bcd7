import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import snmp from 'net-snmp';
import { afterAll, beforeAll, expect, vi } from 'vitest';
import { startAgentxd } from '../../peers/agentxd.js';
import { writeFiles } from '../../support/folder.js';

export const ISOLATIONS = ['worker', 'process'];
const EXAMPLES = '1.3.6.1.4.1.32473';

/** Waits until an assertion holds, for what sends no event. */
export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 25_000, interval: 75 });

/**
 * Code that blocks its thread for good. It burns the CPU only after `seconds`, which a test puts shortly before the
 * kill, so that the kill meets a real loop.
 */
export const spinAfter = (seconds) =>
  `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${1000 * seconds}); for (;;);`;

/** A zombie has ended: it only waits for a parent that may never ask. */
export function isRunning(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

/**
 * A plugin that serves the expression `value` as text below `arc`. `top` is on line 1, `setup` on line 4, and a set
 * runs `set` on line 5.
 */
export function pluginText(arc, { value = '"up"', top = '', setup = '', set = '' } = {}) {
  return `${top}
import { defineSubagent } from 'agentxd/sdk';
export default defineSubagent({ name: 'arc ${arc}', async setup(agent) {
  ${setup};
  agent.scalar('${EXAMPLES}.${arc}.1', { type: 'DisplayString', get: () => String(${value}), async set() { ${set} } });
} });
`;
}

/** A master, with a manager for it. */
export async function startHost(config, options) {
  const master = await startAgentxd(config, options);
  const manager = snmp.createSession('127.0.0.1', 'public', {
    port: master.port,
    version: snmp.Version2c,
    timeout: 20_000,
    retries: 0,
  });
  const ask = (method, argument) =>
    new Promise((resolve) => {
      manager[method]([argument], (error, varbinds) => {
        if (error) resolve(`<${snmp.ErrorStatus[error.status] ?? error.message}>`);
        else resolve(snmp.isVarbindError(varbinds[0]) ? '<absent>' : String(varbinds[0].value));
      });
    });
  let lastArc = 100;

  /** One plugin name, with an arc that no other has. */
  function plugin(name = `p${lastArc + 1}`, arc = ++lastArc) {
    const oid = `${EXAMPLES}.${arc}.1.0`;
    const path = (suffix) => join(master.pluginDirectory, name + suffix);
    const get = () => ask('get', oid);
    const log = () =>
      master
        .output()
        .split('\n')
        .slice(0, -1)
        .filter((line) => line.includes(`"plugin":${JSON.stringify(name)}`))
        .map((line) => JSON.parse(line));
    const messages = (level) => log().flatMap((line) => (!level || line.level === level ? [line.msg] : []));
    const text = (parts) => pluginText(arc, parts);
    return {
      name,
      arc,
      subtree: `${EXAMPLES}.${arc}`,
      path,
      text,
      get,
      log,
      messages,
      set: (value = 'x') => ask('set', { oid, type: snmp.ObjectType.OctetString, value }),
      /** Writes NAME.js, and NAME.yaml if there are settings. */
      write(parts, settings) {
        if (settings) writeFileSync(path('.yaml'), JSON.stringify(settings));
        writeFileSync(path('.js'), text(parts));
      },
      serves: (value = 'up') => eventually(async () => expect(await get(), messages().join('\n')).toBe(value)),
      logs: (level, message) => eventually(() => expect(messages(level)).toContainEqual(message)),
    };
  }

  master.exited.then(() => manager.close());
  return { ...master, plugin, write: (files) => writeFiles(master.pluginDirectory, files) };
}

/** One master for all the tests of a file. That it survives them is checked as well. */
export function sharedHost(config, options) {
  const host = {};
  beforeAll(async () => void Object.assign(host, await startHost(config, options)));
  afterAll(async () => expect(await host.stop()).toEqual({ status: 0, signal: null }));
  return host;
}

/** Polls without a pause while `change` runs, and returns each answer that differs from the one before. */
export async function answersDuring(plugin, change) {
  const answers = [await plugin.get()];
  let changing = true;
  const changed = change().finally(() => {
    changing = false;
  });
  const poll = async () => {
    for (let last = false; !last; ) {
      last = !changing;
      const answer = await plugin.get();
      if (answer !== answers.at(-1)) answers.push(answer);
    }
  };
  await Promise.all([changed, poll()]);
  return answers;
}
