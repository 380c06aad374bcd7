import { expect, test } from 'vitest';
import { runAgentxd } from '../../peers/agentxd.js';

async function commandsOf(...words) {
  const { stdout } = await runAgentxd([...words, '--help']);
  return [...stdout.split('Commands:')[1].matchAll(/^ {2}(?!help|agentxd)(\w+)/gm)].map(([, name]) => [...words, name]);
}

test('every command has help with an example of itself', { timeout: 90_000 }, async () => {
  const commands = [[], ...(await commandsOf()), ...(await commandsOf('mib'))];
  expect(commands.length).toBeGreaterThan(20);
  for (const words of commands) {
    const example = new RegExp(`Examples?:\\n.*${['agentxd', ...words].join(' ')} `);
    expect(await runAgentxd([...words, '--help'])).toEqual({
      status: 0,
      stdout: expect.stringMatching(example),
      stderr: '',
    });
  }
});
