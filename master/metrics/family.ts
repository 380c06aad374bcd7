type Labels = Readonly<Record<string, string>>;

export interface Sample {
  readonly value: number;
  readonly labels?: Labels;
  /** For the parts of a histogram. */
  readonly metricName?: string;
}

/** A metric with its current values, as prom-client's registry gets it from a collector. */
export interface Family {
  readonly name: string;
  readonly help: string;
  readonly type: 'counter' | 'gauge' | 'histogram';
  readonly values: readonly Sample[];
}

/** By Prometheus's convention, what ends in `_total` is a counter. */
export function family(name: string, help: string, values: number | readonly Sample[]): Family {
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return { name, help, type, values: typeof values === 'number' ? [{ value: values }] : values };
}

export function labelled(label: string, values: Readonly<Record<string, number>>): Sample[] {
  return Object.entries(values).map(([key, value]) => ({ labels: { [label]: key }, value }));
}
