import type { Comparison, Measurement } from '../../harness/measure/compare/comparison.js';
import { metricOf } from '../../harness/measure/metrics.js';
import { terminalText } from '../text/terminal-text.js';

export interface GithubBenchmarkEntry {
  name: string;
  unit: string;
  value: number;
  range: string;
}

export interface BencherMeasure {
  value: number;
  lower_value: number;
  upper_value: number;
}

/** HEAD's figures for github-action-benchmark's `customSmallerIsBetter`. */
export function githubBenchmarkEntries({ cases }: Comparison): GithubBenchmarkEntry[] {
  return cases.flatMap(({ name, measurements }) =>
    measurements.map(({ metric, value, low, high }) => ({
      name: `${terminalText(name)} / ${metric}`,
      unit: metricOf(metric).unit,
      value,
      // The field is symmetric and the interval is not, so its longer arm is given.
      range: `± ${Number(Math.max(value - low, high - value).toPrecision(3))}`,
    })),
  );
}

/** HEAD's figures in Bencher Metric Format. */
export function bencherMetrics({ cases }: Comparison): Record<string, Record<string, BencherMeasure>> {
  const measureEntry = ({ metric, value, low, high }: Measurement): [string, BencherMeasure] => [
    metric,
    { value, lower_value: low, upper_value: high },
  ];
  return Object.fromEntries(
    cases
      .filter(({ measurements }) => measurements.length > 0)
      .map(({ name, measurements }) => [terminalText(name), Object.fromEntries(measurements.map(measureEntry))]),
  );
}
