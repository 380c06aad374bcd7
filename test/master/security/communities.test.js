import { expect, test } from 'vitest';
import { parseNetwork } from '../../../master/security/network.js';
import { settle } from '../../support/fake-clock.js';
import { failed } from '../../support/memory-manager.js';
import { createRig } from '../../support/rig.js';
import { BASE, integer } from '../../support/varbinds.js';

const NAME = `${BASE}.1.0`;

test.each([
  ['192.0.2.128/25', '192.0.2.255', '192.0.2.127'],
  ['10.0.0.0/255.128.0.0', '10.127.255.255', '10.128.0.0'],
  ['192.0.2.1', '192.0.2.1', '192.0.2.0'],
  ['0.0.0.0/0', '203.0.113.9', '::1'],
  ['fe80::/10', 'febf::1%eth0', 'fec0::1'],
])('%s holds %s and not %s', async (from, ...addresses) => {
  const { managerWith } = await createRig({ communities: { name: 'private', from, read: 'all' } });
  const answers = (address) => managerWith({ address }).send('Get', ['1.3.6.1.2.1.1.3.0']).replies.length;
  expect(addresses.map(answers)).toEqual([1, 0]);
});

test.each(['10.0.0.0/33', '10.0.0.0/255.0.255.0', '10.0.0/8', '::/129', '10.0.0.0/', '::1/8/8'])(
  '%s is no network',
  (text) => {
    expect(() => parseNetwork(text)).toThrow(`"${text}" is not a network`);
  },
);

test('the first entry that matches the name and the source chooses the context', async () => {
  const { managerWith, serve } = await createRig({
    communities: [
      { name: 'gehéim', from: ['192.0.2.0/24'], read: 'all', context: 'ups' },
      { name: 'gehéim', read: 'all' },
    ],
  });
  await serve(BASE, { data: [integer(NAME, 1)] });
  const ups = await serve(BASE, { data: [integer(NAME, 2)], region: { context: 'ups' } });
  expect(await managerWith({ community: 'gehéim', address: '192.0.2.7' }).values(NAME)).toEqual([2]);
  expect(await managerWith({ community: 'gehéim', address: '192.0.3.7' }).values(NAME)).toEqual([1]);
  expect(ups.received).toMatchObject([{ type: 'Get', context: 'ups' }]);
});

test('a wrong name or source gets no reply, is counted, and is logged sparingly without the name', async () => {
  const { manager, managerWith, warnings } = await createRig({
    communities: [{ name: 'private', from: ['127.0.0.1'], read: 'all' }],
  });
  const strangers = [{ address: '192.0.2.1' }, ...['Private', 'private\0', ''].map((community) => ({ community }))];
  const sent = [...strangers, ...strangers].map((options) => managerWith(options).send('Get', [NAME]));
  await settle();
  expect(sent.flatMap(({ replies }) => replies)).toEqual([]);
  expect(await manager.values('1.3.6.1.2.1.11.4.0')).toEqual([8]);
  expect(warnings).toEqual([
    'refused a request from 192.0.2.1: the address is not in its community\'s "from"',
    'refused a request from 127.0.0.1: unknown community',
  ]);
});

test('what a view hides never reaches the subagent', async () => {
  const { manager, managerWith, serve } = await createRig({
    views: { first: { include: [`${BASE}.1`] } },
    communities: [
      { name: 'private', read: 'first', write: 'first' },
      { name: 'public', read: 'all' },
    ],
  });
  const hidden = integer(`${BASE}.2.0`);
  const subagent = await serve(BASE, { data: [integer(NAME), hidden] });
  expect(await manager.values(hidden[0])).toEqual(['NoSuchObject']);
  expect(await manager.set(integer(NAME), hidden)).toMatchObject(failed('noAccess', 2));
  expect(await managerWith({ community: 'public' }).set(integer(NAME))).toMatchObject(failed('noAccess', 1));
  expect(subagent.types).toEqual([]);
  expect(await managerWith({ community: 'public' }).values('1.3.6.1.2.1.11.5.0')).toEqual([2]);
});
