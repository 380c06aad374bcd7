const HEADINGS = ['line', 'measure', 'agentxd', 'snmpd', 'agentxd/snmpd', 'better'];

const figure = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format;
const ratio = (value) => value.toFixed(2);

/** The results as a Markdown table that also reads well on a terminal. */
export function formatReport({ machine, settings, lines }) {
  const rows = lines.flatMap(({ title, metrics }) =>
    metrics.map((metric) => [
      title,
      metric.label,
      spread(metric.agentxd, figure),
      spread(metric.snmpd, figure),
      spread(metric.ratio, ratio),
      metric.better,
    ]),
  );
  return [
    ...table(rows),
    '',
    `Median (least-most) of ${settings.rounds} x ${settings.seconds} s, after ${settings.warmUp} s of warm-up.`,
    `Where agentxd has a plugin, snmpd has the C subagent. Walks cover a table of ${figure(settings.rows)} rows.`,
    `${machine.cpu}, ${machine.cores} cores, ${machine.memoryGiB} GiB, ${machine.system}.`,
    `Node ${machine.node}, snmpd ${machine.snmpd}. Load average at the start: ${machine.loadAverage.toFixed(2)}.`,
  ].join('\n');
}

function spread({ median, min, max }, format) {
  return `${format(median)} (${format(min)}-${format(max)})`;
}

function table(rows) {
  const widths = HEADINGS.map((heading, column) => Math.max(heading.length, ...rows.map((row) => row[column].length)));
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...rows].map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`,
  );
}
