import { expect, test } from 'vitest';
import { joinSubagent } from '../../../peers/sdk-subagent.js';
import { ROOT } from '../subagent/root.js';
import { FAILS } from '../subagent/sets.js';

export function setClauses(host) {
  const setBoth = (a, b) => host.snmp.set(['5.1.0', 'i', a], ['5.2.0', 'i', b]);

  test('everything is tested, then committed, then cleaned up', async () => {
    const journal = await host.openJournal();
    expect(await setBoth(1, 2)).toBe('noError');
    expect(await journal()).toEqual(['test a 1', 'test b 2', 'set a 1', 'set b 2', 'cleanup a', 'cleanup b']);
  });

  test('a failed test commits nothing', async () => {
    const journal = await host.openJournal();
    expect(await setBoth(1, FAILS.test)).toBe('inconsistentValue at 5.2.0');
    expect(await journal()).toEqual(['test a 1', `test b ${FAILS.test}`, 'cleanup a']);
  });

  test('a failed commit undoes those before it', async () => {
    const journal = await host.openJournal();
    expect(await setBoth(1, FAILS.set)).toBe('commitFailed at 5.2.0');
    expect((await journal()).slice(2)).toEqual(['set a 1', `set b ${FAILS.set}`, 'undo a 0', 'cleanup a', 'cleanup b']);
  });

  test('a failed undo is undoFailed', async () => {
    expect(await setBoth(FAILS.undo, FAILS.set)).toMatch(/^undoFailed/);
  });

  test("another subagent's failed commit is undone by `set` with the earlier value", async () => {
    const journal = await host.openJournal();
    await joinSubagent(host.agentx, (agent) => {
      agent.scalar(`${ROOT}.5.50`, { type: 'Integer32', get: () => 0, set: () => Promise.reject(new Error('no')) });
    });
    expect(await host.snmp.set(['5.4.0', 's', 'accepted'], ['5.50.0', 'i', 1])).toBe('commitFailed at 5.50.0');
    expect(await journal()).toEqual(["set 'accepted'", "set 'before'"]);
  });

  test.each([
    ['wrongType', ['5.1.0', 's', 'one']],
    ['wrongValue', ['5.1.0', 'i', 100]],
    ['wrongLength', ['5.4.0', 's', '']],
    ['noCreation', ['5.1.1', 'i', 1]],
    ['notWritable', ['5.3.0', 'i', 1]],
    ['resourceUnavailable', ['5.4.0', 's', 'resourceUnavailable']],
    ['inconsistentName', ['5.4.0', 's', 'inconsistentName']],
    ['noAccess', ['5.4.0', 's', 'noAccess']],
  ])('%s reaches the manager with its varbind', async (status, assignment) => {
    expect(await host.snmp.set(['5.2.0', 'i', 1], assignment)).toBe(`${status} at ${assignment[0]}`);
  });

  test('the hook judges all varbinds together', async () => {
    const setLimits = (low, high) => host.snmp.set(['5.5.0', 'i', low], ['5.6.0', 'i', high]);
    expect(await host.snmp.set(['5.5.0', 'i', 30])).toBe('inconsistentValue at 5.5.0');
    expect(await setLimits(30, 40)).toBe('noError');
    expect(await setLimits(36, 35)).toBe('inconsistentValue at 5.6.0');
    expect(await host.snmp.get('5.5.0', '5.6.0')).toEqual(['INTEGER: 30', 'INTEGER: 40']);
  });
}

export function slowSetClauses(host) {
  test("phases that outlast snmpd's resend run once", async () => {
    const journal = await host.openJournal();
    expect(await host.snmp.set(['5.7.0', 'i', 1])).toBe('noError');
    expect(await journal()).toEqual(['test 1', 'set 1', 'cleanup 1']);
  });
}
