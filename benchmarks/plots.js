import { parse, View } from 'vega';
import { compile } from 'vega-lite';

const SIZE = { width: 480, height: 260 };
const COLOURS = new Map([
  ['snmpd + C subagent', '#d55e00'],
  ['worker plugin', '#0072b2'],
  ['process plugin', '#56b4e9'],
  ['npm net-snmp', '#cc79a7'],
  ['empty relay', '#999999'],
]);
const AGENTXD = COLOURS.get('worker plugin');

/** By file name, the SVG of each plot whose lines were measured. Marks are medians; bars through them, the rounds' range. */
export async function drawPlots(lines) {
  const named = (name) => lines.find((line) => line.name === name);
  const scaling = lines.filter(({ name }) => /^steady-\d/.test(name));
  const specs = {
    latency: named('latency') && percentiles(named('latency')),
    paced: named('paced') && percentiles(named('paced')),
    throughput: named('throughput') && bars(named('throughput')),
    bulk: named('bulk') && bars(named('bulk')),
    scaling: scaling.length > 1 && byLoad(scaling),
  };
  const plots = new Map();
  for (const [name, spec] of Object.entries(specs)) {
    if (!spec) continue;
    const view = new View(parse(compile({ ...SIZE, background: 'white', ...spec }).spec), { renderer: 'none' });
    plots.set(`${name}.svg`, await view.toSVG());
  }
  return plots;
}

const point = (side, { median, min, max }, more) => ({ side, median, min, max, ...more });

function percentiles({ title, sides }) {
  const values = sides
    .filter(({ name }) => COLOURS.has(name))
    .flatMap(({ name, figures }) =>
      Object.entries(figures).flatMap(([key, figure]) => (/^p\d/.test(key) ? point(name, figure, { x: key }) : [])),
    );
  return curves(`Latency: ${title}`, values, 'percentile', { title: 'µs', scale: { type: 'log', nice: false } });
}

function byLoad(lines) {
  const values = lines.flatMap(({ load, sides }) =>
    sides.map(({ name, figures }) => point(name, figures.requestRate, { x: load.inFlight })),
  );
  return curves('Throughput by load', values, 'Gets in flight', { title: 'requests/s' });
}

function curves(title, values, xTitle, y) {
  const domain = [...new Set(values.map(({ side }) => side))];
  return {
    title,
    data: { values },
    encoding: {
      x: { field: 'x', type: 'ordinal', sort: null, title: xTitle, axis: { labelAngle: 0 } },
      color: { field: 'side', title: null, scale: { domain, range: domain.map((side) => COLOURS.get(side)) } },
    },
    layer: [
      { mark: { type: 'line', point: true }, encoding: { y: { field: 'median', type: 'quantitative', ...y } } },
      {
        mark: { type: 'rule', opacity: 0.4 },
        encoding: { y: { field: 'min', type: 'quantitative' }, y2: { field: 'max' } },
      },
    ],
  };
}

function bars({ title, metrics: [{ key, label }], sides }) {
  const values = sides.map(({ name, figures, ratios }) => {
    const colour = name.includes('plugin') ? AGENTXD : (COLOURS.get(name) ?? AGENTXD);
    return point(name, figures[key], { colour, ratio: `${Number(ratios[key].median.toPrecision(2))}×` });
  });
  const x = (field) => ({ field, type: 'quantitative', title: label });
  return {
    title: { text: title, subtitle: 'agentxd in blue, by where its subagent runs' },
    data: { values },
    encoding: { y: { field: 'side', sort: null, title: null } },
    layer: [
      { mark: 'bar', encoding: { x: x('median'), color: { field: 'colour', scale: null } } },
      { mark: 'rule', encoding: { x: x('min'), x2: { field: 'max' } } },
      { mark: { type: 'text', align: 'left', dx: 5 }, encoding: { x: x('max'), text: { field: 'ratio' } } },
    ],
  };
}
