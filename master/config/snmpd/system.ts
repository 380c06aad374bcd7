import type { Conf, Line } from './conf.js';
import { at, type Draft, unlessEmpty } from './document.js';
import { splitWords, usage } from './words.js';

/** The last line for each object counts. Those that start with `p` are what managers have set. */
export async function readSystem(conf: Conf): Promise<Draft> {
  const fixed: Record<string, Draft> = {};
  const initial: Record<string, Draft> = {};
  // As in snmpd, it is the rest of the line, with its quotes and any `#`.
  const text = (values: Record<string, Draft>, key: string) => (line: Line) => {
    values[key] = at(line, line.rest === '""' ? '' : line.rest);
  };
  const word = (key: string) => (line: Line) => {
    fixed[key] = at(line, splitWords(line.rest)[0]);
  };
  const traps = (values: Record<string, Draft>) => (line: Line) => {
    const [written = ''] = splitWords(line.rest);
    if (!/^([12]|(en|dis)abled?)$/i.test(written)) throw usage('1 to enable or 2 to disable');
    values.authenticationTraps = at(line, /^[1e]/i.test(written));
  };
  // A template that has no value for one of these leaves the line so.
  for (const line of conf.all(
    'sysDescr',
    'sysContact',
    'sysName',
    'sysLocation',
    'psyscontact',
    'psysname',
    'psyslocation',
  )) {
    if (line.rest !== '') continue;
    conf.warn(line, 'nothing follows it, so the line is ignored');
    conf.lines.delete(line.id);
  }
  await conf.read({
    sysDescr: text(fixed, 'description'),
    sysObjectID: word('objectId'),
    sysContact: text(fixed, 'contact'),
    sysName: text(fixed, 'name'),
    sysLocation: text(fixed, 'location'),
    sysServices: word('services'),
    authtrapenable: traps(fixed),
    psyscontact: text(initial, 'contact'),
    psysname: text(initial, 'name'),
    psyslocation: text(initial, 'location'),
    pauthtrapenable: traps(initial),
  });
  return { defaults: 'snmpd', ...fixed, initial: unlessEmpty(initial) };
}
