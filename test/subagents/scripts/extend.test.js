import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useFakeClock } from '../../support/fake-clock.js';
import { eventually, isRunning, serve, text, warnings, workshop } from './bench.js';

const EXTEND = '1.3.6.1.4.1.8072.1.3.2';
const full = (letter) => `${EXTEND}.3.1.2.1.${letter.charCodeAt(0)}`;

test('Get, GetNext and GetBulk agree on all the tables', async () => {
  const command = ['printf', 'one\\ntwo\\n'];
  const agent = await serve({
    extend: [
      { name: 'long', command },
      { name: 'z', command },
    ],
    exec: [{ name: 'é', command }],
  });
  expect((await agent.checkConformance()).instances).toBe(1 + 3 * (8 + 4 + 2) + 7);
});

test('concurrent requests share one run, and reading the configuration starts none', async () => {
  const shop = workshop();
  const agent = await serve({ extend: [{ name: 'a', cacheTime: -1, command: shop.script('echo $$ | tee -a runs') }] });
  await agent.walk(`${EXTEND}.2`);
  const answers = await Promise.all(Array.from({ length: 20 }, () => text(agent, full('a'))));
  expect([...new Set(answers)]).toEqual(shop.lines('runs'));
  expect(shop.lines('runs')).toHaveLength(1);
  expect(await text(agent, full('a'))).not.toBe(answers[0]);
});

test('a hung script delays no other, loses its process group, and is then passed over', async () => {
  useFakeClock();
  const shop = workshop();
  const agent = await serve({
    extend: [
      { name: 'a', command: shop.script('echo early; sleep 600 & echo $! > child; wait') },
      { name: 'b', command: ['echo', 'quick'] },
    ],
  });
  const hung = agent.get(full('a'));
  const child = await shop.pid('child');
  expect(await text(agent, full('b'))).toBe('quick');
  vi.advanceTimersByTime(30_000);
  expect(await hung).toBeUndefined();
  await eventually(() => !isRunning(child));
  expect(Object.keys(await agent.walk(`${EXTEND}.3.1.2`))).toEqual([full('b')]);
  expect(warnings(agent)).toEqual([expect.stringMatching(/^extend "a": no answer within 30 s/)]);
});

test('a background job neither holds up the answer nor writes into a later one', async () => {
  const shop = workshop();
  const command = shop.script(`
    if [ -e job ]; then touch go; while [ ! -e tried ]; do sleep 0.01; done; echo second; exit; fi
    (trap '' PIPE; while [ ! -e go ]; do sleep 0.01; done; echo late 2>/dev/null; touch tried) &
    touch job; echo first`);
  const agent = await serve({ extend: [{ name: 'a', cacheTime: -1, command }] });
  expect([await text(agent, full('a')), await text(agent, full('a'))]).toEqual(['first', 'second']);
});

test('a script that prints without end is killed, and its output is cut', async () => {
  const agent = await serve({ extend: [{ name: 'a', cacheTime: 600, command: ['yes', 'x'.repeat(1023)] }] });
  expect(await agent.get(full('a'))).toHaveLength(65_000);
  expect(await agent.get(`${EXTEND}.3.1.3.1.97`)).toBe(1024);
  expect(warnings(agent)[0]).toMatch(/printed more than 1048576 bytes/);
});

test('a script gets no secrets, and none of the descriptors that the agent has opened', async () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('OPS_PASSWORD', 'secret');
  vi.stubEnv('PGHOST', 'db');
  // Whoever started the tests may have left some open for all descendants.
  const usual = execFileSync('ls', ['/dev/fd/'], { encoding: 'utf8' }).trim();
  const command = workshop().script(`echo "$OPS_PASSWORD,$PGHOST,$HOME"; exec ls /dev/fd/`);
  const agent = await serve({ extend: [{ name: 'a', command }], inherit: ['PGHOST'] });
  expect(await text(agent, full('a'))).toBe(`,db,${process.env.HOME}\n${usual}`);
});

test('no command can be made or changed over SNMP', async () => {
  const agent = await serve({ extend: [{ name: 'a', command: ['true'] }] });
  await expect(agent.set({ [`${EXTEND}.2.1.2.1.97`]: '/bin/false' })).rejects.toMatchObject({ status: 'notWritable' });
  await expect(agent.set({ [`${EXTEND}.2.1.21.1.98`]: 4 })).rejects.toMatchObject({ status: 'notWritable' });
});

test('a refreshed script runs unasked, and ends with the subagent', async () => {
  const shop = workshop();
  const agent = await serve({ extend: [{ name: 'a', refresh: 1, command: shop.script('echo $$ > pid; sleep 600') }] });
  const pid = await shop.pid('pid');
  expect(isRunning(pid)).toBe(true);
  await agent.close();
  await eventually(() => !isRunning(pid));
  expect(warnings(agent)).toEqual([]);
});
