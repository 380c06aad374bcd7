import { Command } from 'commander';
import { vi } from 'vitest';
import { addManagerCommands } from '../../master/cli/manager/commands.js';
import { OperatorError } from '../../master/operator-error.js';

/** As `runAgentxd`, but in this process, which saves a start of Node. Only one may run at a time. */
export async function runManagerCommand(args) {
  const printed = { stdout: '', stderr: '' };
  const into = (stream) => (text) => {
    printed[stream] += text;
    return true;
  };
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation(into('stdout')),
    vi.spyOn(process.stderr, 'write').mockImplementation(into('stderr')),
    vi.spyOn(console, 'error').mockImplementation((line) => into('stderr')(`${line}\n`)),
  ];
  const program = new Command('agentxd').exitOverride();
  addManagerCommands(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return { status: process.exitCode ?? 0, ...printed };
  } catch (error) {
    if (!(error instanceof OperatorError)) throw error;
    console.error(error.message);
    return { status: error.exitCode, ...printed };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
