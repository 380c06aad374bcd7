import { type Command, Option } from 'commander';
import { addExportCommand } from './export/command.js';

const pathOption = () =>
  new Option('--path <dir>', 'a folder in which to look for imported modules; may be repeated').argParser(
    (folder, earlier: string[] = []) => [...earlier, folder],
  );

/** Adds the commands that work on MIB files. */
export function addMibCommands(program: Command): void {
  const mib = program.command('mib').description('work with MIB files');
  mib
    .command('list')
    .description('print NAME OID KIND for each name that a MIB file defines')
    .argument('<file>', 'the MIB')
    .addOption(pathOption())
    .addHelpText('after', '\nExample:\n  agentxd mib list UPS-MIB.txt --path ./mibs')
    .action(async (file, options) => (await import('./list.js')).list(file, options));
  addExportCommand(mib);
}
