import { type Command, Option } from 'commander';
import { addExportCommand } from './export/command.js';

export const pathOption = () =>
  new Option('--path <dir>', 'a folder in which to look for imported modules; may be repeated').argParser(
    (folder, earlier: string[] = []) => [...earlier, folder],
  );

/** Adds the commands that work on MIB files. */
export function addMibCommands(program: Command): void {
  const mib = program
    .command('mib')
    .description('work with MIB files')
    .addHelpText('after', '\nExample:\n  agentxd mib list UPS-MIB.txt');
  mib
    .command('list')
    .description('print NAME OID KIND for each name that a MIB file defines')
    .argument('<file>', 'the MIB')
    .addOption(pathOption())
    .addHelpText('after', '\nExample:\n  agentxd mib list UPS-MIB.txt --path ./mibs')
    .action(async (file, options) => (await import('./list.js')).list(file, options));
  mib
    .command('types')
    .description('write a TypeScript module with which a subagent serves the objects of a MIB file by name')
    .argument('<file>', 'the MIB')
    .addOption(pathOption())
    .option('-o, --output <file>', 'where to write it, in place of standard output')
    .addHelpText('after', '\nExample:\n  agentxd mib types UPS-MIB.txt -o plugins/_ups-mib.ts')
    .action(async (file, options) => (await import('./write-types.js')).writeTypes(file, options));
  addExportCommand(mib);
}
