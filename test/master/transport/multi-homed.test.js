import { describe, expect, test } from 'vitest';
import { PATIENTLY } from '../../peers/patience.js';
import { createNetwork, IS_ROOT, NAME } from './namespaces.js';

// A user namespace has only one user to be. privileges.test.js has what `runAs` says there.
const MODES = [['as started', {}], ...(IS_ROOT ? [['with runAs', { runAs: 'nobody' }]] : [])];
const WILDCARDS = ['udp:0.0.0.0:161', 'udp6:[::]:161', 'tcp:0.0.0.0:161', 'tcp6:[::]:161'];

describe.each(MODES)('on port 161, %s', (_, mode) => {
  test('a wildcard replies from each address that is asked', async () => {
    const { agent, manager, startMaster } = await createNetwork();
    await agent.ip(
      'address add 192.0.2.2/24 dev eth0',
      ...['2001:db8::2', 'fe80::2'].map((address) => `address add ${address}/64 dev eth0 nodad`),
    );
    const master = await startMaster({ ...mode, listen: WILDCARDS });
    for (const n of [1, 2]) {
      for (const address of [`192.0.2.${n}`, `2001:db8::${n}`, `fe80::${n}%peer0`]) {
        expect(await manager.ask(address)).toBe(NAME);
      }
    }
    for (const address of ['udp6:[2001:db8::2]', 'tcp:192.0.2.2', 'tcp6:[2001:db8::2]', 'tcp6:[fe80::2%peer0]']) {
      expect(await manager.snmpget(`${address}:161`)).toBe(`"${NAME}"`);
    }
    expect(await agent.snmpget('udp:127.0.0.2:161')).toBe(`"${NAME}"`);
    expect(master.warnings()).toEqual([]);
    expect(await master.stop()).toEqual({ status: 0, signal: null });
  });

  test('a wildcard follows addresses that come and go', async () => {
    const { agent, manager, startMaster, boundUdp } = await createNetwork();
    const master = await startMaster({ ...mode, listen: WILDCARDS });
    // Deprecated, so that the kernel would not choose it as the source, and tentative at first.
    await agent.ip('address add 192.0.2.3/24 dev eth0', 'address add 2001:db8::3/64 dev eth0 preferred_lft 0');
    expect(await manager.ask('192.0.2.3')).toBe(NAME);
    expect(await manager.ask('2001:db8::3')).toBe(NAME);

    await agent.ip('address delete 192.0.2.3/24 dev eth0', 'address add 192.0.2.4/24 dev eth0');
    expect(await manager.ask('192.0.2.4')).toBe(NAME);
    await expect.poll(boundUdp, PATIENTLY).toEqual(['0.0.0.0', '127.0.0.1', '192.0.2.1', '192.0.2.4']);
    expect(master.warnings()).toEqual([]);
  });

  test('addresses that are not up yet are waited for while the others serve', async () => {
    const { agent, manager, startMaster } = await createNetwork();
    const late = ['udp:192.0.2.5:161', 'tcp:192.0.2.5:161', 'udp6:[fe80::5%late0]:161'];
    const agentx = 'tcp:192.0.2.5:705';
    const master = await startMaster({ ...mode, listen: [...late, 'udp6:[fe80::1%eth0]:161'], agentx });
    expect(await manager.ask('fe80::1%peer0')).toBe(NAME);

    await agent.ip(
      'address add 192.0.2.5/24 dev eth0',
      `link add late0 type veth peer name peer1 netns ${manager.pid}`,
      'address add fe80::5/64 dev late0 nodad',
      'link set late0 up',
    );
    await manager.ip('address add fe80::9/64 dev peer1 nodad', 'link set peer1 up');
    for (const address of [...late, agentx]) await master.waitFor(`now listening on ${address}`);
    expect(await manager.ask('192.0.2.5')).toBe(NAME);
    expect(await manager.ask('fe80::5%peer1')).toBe(NAME);
    expect(await manager.snmpget('tcp:192.0.2.5:161')).toBe(`"${NAME}"`);

    const noAddress = 'this host has no such address; bring it up, or choose one that it has (agentxd keeps trying)';
    expect(master.warnings()).toEqual([
      ...[agentx, late[0], late[1]].map((address) => `cannot listen on ${address}: ${noAddress}`),
      `cannot listen on ${late[2]}: this host has no such interface; bring it up, or correct the zone (agentxd keeps trying)`,
    ]);
  });
});

test("a wildcard's port is in use for a second master, and so is one that has a single address", async () => {
  const { manager, startMaster } = await createNetwork();
  await startMaster({ listen: ['udp:0.0.0.0:161', 'udp6:[::]:161', 'udp:192.0.2.1:162'] });
  for (const listen of ['udp:0.0.0.0:161', 'udp6:[::]:161', 'udp:192.0.2.1:161', 'udp:0.0.0.0:162']) {
    await expect(startMaster({ listen })).rejects.toThrow(`cannot listen on ${listen}: the port is already in use`);
  }
  expect(await manager.ask('192.0.2.1')).toBe(NAME);
});

test('a master with nothing but a name that does not resolve waits, and stops when told', async () => {
  const master = await (await createNetwork()).startMaster({ listen: 'udp:agent.invalid:161' });
  expect(master.warnings()).toEqual([expect.stringMatching(/the host name is unknown; .* keeps trying/)]);
  expect(await master.stop()).toEqual({ status: 0, signal: null });
});
