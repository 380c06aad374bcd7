import { quote } from '../faults.js';
import { nearest } from '../nearest.js';
import { type Conf, isInItsSection, type Line } from './conf.js';

const lowerCase = (names: string) => new Set(names.toLowerCase().split(/\s+/));

/** They tune what agentxd does not do, or are snmpd's notes to itself. */
const MOOT = lowerCase(`dontLogTCPWrappersConnects setserialno ifXTable mibs avgBulkVarbindSize agentXPingInterval
  iquerySecName agentSecName iqueryVersion iquerySecLevel disablePerl dontRetainLogs doNotRetainNotificationLogs`);

const UNSUPPORTED = lowerCase(`v1trapaddress quit leave_pidfile maxGetbulkRepeats pduStatsMax
  pduStatsThreshold table add_row com2secunix perl perlInitFile certSecName snmpTlstmParams snmpTlstmAddr smuxpeer
  smuxsocket sendmail_config sendmail_stats sendmail_queue sendmail_index sendmail_stats_t sendmail_queue_t diskio
  diskio_exclude_fd diskio_exclude_loop diskio_exclude_ram dlmod storageUseNFS count_kthreads ignoreDisk procfix execfix
  extendfix file logmatch monitor defaultMonitors notificationEvent setEvent strictDisman repeat
  cron at ifmib_max_num_ifaces interface_fadeout interface_replace_old defDomain
  defTarget notificationFilter injectHandler targetAddr targetParams snmpNotifyTable snmpNotifyFilterTable
  snmpNotifyFilterProfileTable vacmAuthAccess`);

const SOURCE_FILTER = 'without it more hosts would be let in; give each community a source, or use a firewall';

/** Each with why it cannot be done without, for the lines that `applies` to. */
const INDISPENSABLE = new Map<string, { applies: RegExp; reason: string }>([
  ['sourcefiltertype', { applies: /^(?!none\b)/i, reason: SOURCE_FILTER }],
  ['injecthandler', { applies: /^read_only\b/i, reason: 'without it more would be writable; use a write view' }],
  ['includesearch', { applies: /^/, reason: 'the file may restrict access; write includeFile and its path' }],
  ['include', { applies: /^/, reason: 'the file may restrict access; write includeFile and its path' }],
]);

/** The directives that can take access away, so that a slip in their names must not pass. */
const RESTRICTING =
  /^(view|com2sec6?|group|(set|auth)?access|agent(address|user|group|xperms|xsocket)|include(file|dir)|override|disablesnmpv\w+|persistentdir)$/i;
/** Their lines are long and end in secrets, which a stray line break makes the next line's first word. */
const WRAPPED = /^(createuser|usmuser|trapsess|proxy)$/;
const WITH_SECRETS = /community|^com2sec|sink$|^(createuser|trapsess|proxy)$/;

/** Warns of each line that nobody has read, or refuses it if access would be wider without it. */
export function reportUnsupported(conf: Conf): void {
  const known = [...conf.supported.values(), 'includeFile', 'includeDir'];
  let previous: Line | undefined;
  for (const line of conf.lines.values()) {
    const { name, word, rest } = line;
    const needed = INDISPENSABLE.get(name);
    if (needed?.applies.test(rest)) conf.fail(line, `${quote(word)} is not supported, and ${needed.reason}`);
    else if (conf.supported.has(name)) reportSupported(conf, line);
    else if (UNSUPPORTED.has(name)) conf.warn(line, `${quote(word)} is not supported, so the line is ignored`);
    else if (line.section === 'snmpd' && !MOOT.has(name) && !/^(_|sourcefilter)/.test(name)) {
      reportUnknown(conf, line, known, previous);
    }
    previous = line;
  }
}

function reportSupported(conf: Conf, line: Line): void {
  if (!isInItsSection(line)) {
    const cause = `snmpd ignores it in the section [${line.section}]`;
    if (RESTRICTING.test(line.name)) conf.fail(line, `${cause}; put [snmpd] on a line above it`);
    else conf.warn(line, `${cause}, as does agentxd; put [snmpd] on a line above it`);
  } else if (line.recoded) {
    const effect = WITH_SECRETS.test(line.name)
      ? 'managers have to send its secrets in'
      : 'if that is wrong, save it as';
    conf.warn(line, `the line is not UTF-8 and was read as Latin-1; ${effect} UTF-8`);
  }
}

function reportUnknown(conf: Conf, line: Line, known: readonly string[], previous: Line | undefined): void {
  // `name=value` and `name:value` have the value in their first word.
  const [stem = ''] = /^[\w-]*/.exec(line.word.replace(/^\W+/, '')) ?? [];
  const meant = nearest(stem, known);
  const mayBeSecret = line.rest === '' || WRAPPED.test(previous?.name ?? '') || previous?.rest === '';
  const isShown = stem === line.word && (meant !== undefined || !mayBeSecret);
  const cause = `unknown directive${isShown ? ` ${quote(stem)}` : ''}`;
  const hint = meant ? `; did you mean "${meant}"?` : '';
  const restricts = meant
    ? RESTRICTING.test(meant) && !/\bincluded\b/i.test(line.rest)
    : /\bexcluded\b|\s![\d:]/i.test(line.rest);
  if (restricts) conf.fail(line, `${cause}, without which access could be wider${hint || '; correct or remove it'}`);
  else conf.warn(line, `${cause}, so the line is ignored${hint}`);
}
