import { expect, test, vi } from 'vitest';
import { useFakeClock } from '../../support/fake-clock.js';
import { eventually, isRunning, ROOT, serve, warnings, workshop } from './bench.js';

/** A script with these instances below the root, which knows the successors of those and of its own root only. */
function listing(shop, root, value, arcs) {
  const names = arcs.map((arc) => `.${ROOT}.${arc}`);
  const cases = names.map((name, i) => `-g${name}|-n${names[i - 1] ?? `.${root}`}) echo ${name};;`);
  const command = shop.script(`case $1$2 in ${cases.join(' ')} *) exit;; esac; echo integer; echo ${value}`);
  return { oid: root, command, timeout: 25 };
}

test('the innermost root serves a name, and of equal roots the lowest priority', async () => {
  const shop = workshop();
  const agent = await serve({
    pass: [
      listing(shop, ROOT, 1, ['1.0', '2.1', '2.9', '4.0']),
      listing(shop, `${ROOT}.2`, 2, ['2.5']),
      { ...listing(shop, `${ROOT}.2`, 3, ['2.3', '2.4']), priority: 10 },
      listing(shop, `${ROOT}.5`, 4, ['5.0']),
    ],
  });
  expect(Object.entries(await agent.walk(ROOT))).toEqual(
    [
      ['1.0', 1],
      ['2.3', 3],
      ['2.4', 3],
      ['4.0', 1],
      ['5.0', 4],
    ].map(([arc, value]) => [`${ROOT}.${arc}`, value]),
  );
  expect(await agent.get(`${ROOT}.2.1`)).toBeUndefined();
});

test('extend tables may lie within a pass root', async () => {
  const agent = await serve({
    pass: [listing(workshop(), ROOT, 1, ['1.0', '3.0'])],
    extend: [{ oid: `${ROOT}.2`, name: 'a', command: ['true'] }],
  });
  const names = Object.keys(await agent.walk(ROOT));
  expect([names[0], names[1], names.at(-1), names.length]).toEqual([`${ROOT}.1.0`, `${ROOT}.2.1.0`, `${ROOT}.3.0`, 16]);
});

test('a walk goes on after a script that does not advance, or leaves its subtree', async () => {
  const shop = workshop();
  const always = (arc, answer) => ({
    oid: `${ROOT}.${arc}`,
    command: shop.script(`printf '.${ROOT}.${answer}\\ngauge\\n7\\n'`),
  });
  const agent = await serve({ pass: [always(1, '1.0'), always(2, '9.0'), listing(shop, `${ROOT}.3`, 3, ['3.0'])] });
  expect(await agent.walk(ROOT)).toEqual({ [`${ROOT}.1.0`]: 7, [`${ROOT}.3.0`]: 3 });
  expect(await agent.get(`${ROOT}.1.5`)).toBeUndefined();
  expect(warnings(agent)).toEqual([
    expect.stringMatching(/the walk ends there/),
    expect.stringMatching(/answered for/),
  ]);
});

test.each([false, true])('a value is one argument and never code, with shell: %s', async (shell) => {
  const shop = workshop();
  const command = shop.script(`[ "$1" = -s ] && printf '%s\\n' $# "$3" "$4" >> sets`);
  const agent = await serve({ pass: [{ oid: ROOT, command, shell }] });
  const value = `"'; touch ${shop.path('a')} $(echo b) \`echo c\` * \\`;
  await agent.set({ [`${ROOT}.1`]: value, [`${ROOT}.2`]: 'a\nb' });
  expect(shop.lines('sets')).toEqual(['4', 'string', value, '4', 'octet', '61 0a 62']);
});

test('a script is given no value until the whole set has passed its test, and a refusal undoes the rest', async () => {
  const shop = workshop();
  const command = shop.script(`case $1 in
    -g) printf '%s\\ninteger\\n1\\n' $2;;
    -s) echo $4 >> sets; [ $4 = 99 ] && echo wrong-value;; esac`);
  const agent = await serve({ pass: [{ oid: ROOT, command }] });
  const [a, b] = [`${ROOT}.1`, `${ROOT}.2`];
  await expect(agent.set({ [a]: 5, [b]: 'x'.repeat(4097) })).rejects.toMatchObject({ status: 'wrongLength' });
  await expect(agent.set({ [a]: 6, [b]: 99 })).rejects.toMatchObject({ status: 'wrongValue', blame: b });
  expect(shop.lines('sets')).toEqual(['6', '99', '1']);
});

test('equal requests share a run, and runs of one script never overlap', async () => {
  const shop = workshop();
  const command = shop.script(`echo begin >> runs; printf '%s\\ninteger\\n1\\n' $2; echo end >> runs`);
  const agent = await serve({ pass: [{ oid: ROOT, command }] });
  expect(await Promise.all([1, 2, 1, 2, 1].map((arc) => agent.get(`${ROOT}.${arc}`)))).toEqual([1, 1, 1, 1, 1]);
  expect(shop.lines('runs')).toEqual(['begin', 'end', 'begin', 'end']);
});

test('a hung run is killed after 5 s, and the next gets twice as long', async () => {
  useFakeClock();
  const shop = workshop();
  const agent = await serve({ pass: [{ oid: ROOT, command: shop.script('echo $$ > pid$2; exec sleep 600') }] });
  for (const seconds of [5, 10]) {
    const refused = expect(agent.get(`${ROOT}.${seconds}`)).rejects.toMatchObject({ status: 'genErr' });
    const pid = await shop.pid(`pid.${ROOT}.${seconds}`);
    vi.advanceTimersByTime(1000 * seconds);
    await refused;
    expect(warnings(agent).at(-1)).toContain(`no answer within ${seconds} s`);
    await eventually(() => !isRunning(pid));
  }
});
