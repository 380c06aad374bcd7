import { expect, test, vi } from 'vitest';
import { useFakeClock } from '../../support/fake-clock.js';
import { eventually, isRunning, ROOT, serve, warnings, workshop } from './bench.js';

/** Answers a get with the OID's last number, except as `cases` on that number say. */
const responder = (shop, cases = '') =>
  shop.script(`echo $$ >> starts
    while read -r verb; do case $verb in
      PING) echo PONG;;
      set) read -r oid; read -r value; printf '%s\\n' "$value" >> sets; echo DONE;;
      '') exit;;
      *) read -r oid; case \${oid##*.} in ${cases} *) printf '%s\\ninteger\\n%s\\n' $oid \${oid##*.};; esac;;
    esac; done < /dev/stdin > /dev/stdout
    echo bye > farewell`);

const start = (command, more = { timeout: 25 }) => serve({ passPersist: [{ oid: ROOT, command, ...more }] });

test('one process answers concurrent requests, and sees the end of its input when the subagent stops', async () => {
  useFakeClock();
  const shop = workshop();
  const agent = await start(responder(shop));
  const arcs = Array.from({ length: 100 }, (_, i) => i);
  expect(await Promise.all(arcs.map((arc) => agent.get(`${ROOT}.${arc}`)))).toEqual(arcs);
  await agent.close();
  expect([shop.lines('starts').length, shop.lines('farewell')]).toEqual([1, ['bye']]);
});

test('a hung script is killed with its children, and the request behind it gets a new one', async () => {
  useFakeClock();
  const shop = workshop();
  const hang = `2) printf '%s\\ninteger\\n' $oid; sleep 600 & echo $! > child; wait;;`;
  const agent = await serve({
    passPersist: [
      { oid: `${ROOT}.1`, command: responder(shop, hang) },
      { oid: `${ROOT}.2`, command: responder(shop) },
    ],
  });
  const refused = expect(agent.get(`${ROOT}.1.2`)).rejects.toMatchObject({ status: 'genErr' });
  const behind = agent.get(`${ROOT}.1.3`);
  const child = await shop.pid('child');
  expect(await agent.get(`${ROOT}.2.7`)).toBe(7);
  vi.advanceTimersByTime(5000);
  await refused;
  expect(await behind).toBe(3);
  await eventually(() => !isRunning(child));
});

test('a script that never says PONG costs its own request only', async () => {
  useFakeClock();
  const shop = workshop();
  const agent = await start(shop.script('read -r ping; echo $$ > pid; exec sleep 600'));
  const refused = expect(agent.get(`${ROOT}.1`)).rejects.toMatchObject({ status: 'genErr' });
  const pid = await shop.pid('pid');
  expect(await agent.get('1.3.6.1.4.1.8072.1.3.2.1.0')).toBe(0);
  vi.advanceTimersByTime(25_000);
  await refused;
  await eventually(() => !isRunning(pid));
});

test('surplus lines are never the next answer, even if they come after the next PING', async () => {
  const shop = workshop();
  const forged = `printf '.${ROOT}.3\\ninteger\\n666\\n'`;
  const cases = `1) echo NONE; ${forged};; 2) echo NONE; read -r ping; ${forged}; echo PONG;;`;
  const agent = await start(responder(shop, cases));
  for (const arc of [1, 2]) {
    expect([await agent.get(`${ROOT}.${arc}`), await agent.get(`${ROOT}.3`)]).toEqual([undefined, 3]);
  }
  expect(shop.lines('starts')).toHaveLength(1);
});

test('a script that is a step behind, or floods, is replaced', async () => {
  const shop = workshop();
  const agent = await start(responder(shop, `1) echo PONG;; 2) yes | tr -d '\\n';;`));
  for (const arc of [1, 2]) expect(await agent.get(`${ROOT}.${arc}`)).toBeUndefined();
  expect([await agent.get(`${ROOT}.3`), shop.lines('starts').length]).toEqual([3, 3]);
});

test('a value adds no line, and a script may end after a set', async () => {
  const shop = workshop();
  const agent = await start(responder(shop));
  await agent.set({ [`${ROOT}.1`]: '\nset\r', [`${ROOT}.2`]: 'say "hi"' });
  expect(await agent.get(`${ROOT}.4`)).toBe(4);
  expect([shop.lines('sets'), warnings(agent)]).toEqual([['octet "0a 73 65 74 0d"', 'string "say "hi""'], []]);
});

test('a crashing script is restarted ever later, and its share of the log is bounded', async () => {
  useFakeClock();
  const shop = workshop();
  const agent = await start(shop.script('echo $$ >> starts; seq 1000 > /dev/stderr; exit 1'));
  const startsAfter = async (milliseconds) => {
    vi.advanceTimersByTime(milliseconds);
    for (let i = 0; i < 6; i++) expect(await agent.get(`${ROOT}.1`)).toBeUndefined();
    return shop.lines('starts').length;
  };
  const starts = [];
  for (const pause of [0, 999, 1, 1999, 1]) starts.push(await startsAfter(pause));
  expect(starts).toEqual([4, 4, 5, 5, 6]);
  expect(warnings(agent)).toHaveLength(20);
  expect(warnings(agent)[0]).toBe(`pass_persist ${ROOT}: it says: 1`);
});

test('a missing program has no instances, and one line in the log without its arguments', async () => {
  const agent = await start(['/no/such/program', '--password=secret']);
  expect(await agent.walk(ROOT)).toEqual({});
  expect(warnings(agent)).toEqual([
    `pass_persist ${ROOT}: cannot run /no/such/program: No such file or directory; check its path and its "#!" line`,
  ]);
});
