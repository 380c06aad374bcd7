const HEADINGS = ['line', 'measure', 'side', 'figure', 'ratio', 'generator CPU'];

const figure = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format;
const ratio = (value) => value.toFixed(2);
const percent = new Intl.NumberFormat('en', { style: 'percent' }).format;

/** The results as a Markdown table that also reads well on a terminal. */
export function formatReport({ machine, settings, lines }) {
  const rows = lines.flatMap(({ title, metrics, sides }) =>
    metrics.flatMap(({ key, label }) =>
      sides.map(({ name, figures, ratios }, i) => [
        i === 0 ? title : '',
        i === 0 ? label : '',
        name,
        spread(figures[key], figure),
        i === 0 ? '' : spread(ratios[key], ratio),
        figures.cpuShare ? percent(figures.cpuShare.median) : '',
      ]),
    ),
  );
  return [
    ...table(rows),
    '',
    `Median (least-most) of ${settings.rounds} x ${settings.seconds} s, after ${settings.warmUp} s of warm-up.`,
    `Ratios are to the first side of the line, round by round. Walks cover a table of ${figure(settings.rows)} rows.`,
    'v3 authPriv is SHA-256 with AES-128; the other lines are SNMPv2c.',
    'Generator CPU is its share of one core. Near 100% it would be the limit.',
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
