import { importSnmpdFile } from '../config/snmpd/load.js';
import { print } from './print.js';

export async function importFile(file: string): Promise<void> {
  const { yaml, warnings } = await importSnmpdFile(file);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  print(yaml);
}
