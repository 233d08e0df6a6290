import { counted } from '../../advisor/decide/wording.js';
import type { Comparison, MetricCheck, RunComparison, Verdict } from '../../harness/measure/compare/comparison.js';
import { formatMetric, type MetricUnit, metricOf } from '../../harness/measure/metrics.js';

export const VERDICT_TITLES: Record<Verdict | 'new', string> = {
  regressed: 'Regressed',
  inconclusive: 'Inconclusive',
  improved: 'Improved',
  new: 'New',
  unchanged: 'Unchanged',
};

function countRuns({ cases }: Comparison, verdict: string): number {
  return cases.filter((compared: RunComparison): boolean => compared.verdict === verdict).length;
}

export function headline(comparison: Comparison): string {
  const { verdict, cases, timesCompared } = comparison;
  const share = `${countRuns(comparison, verdict)} of ${counted(cases.length, 'case')}`;
  const headlines: Record<Verdict, string> = {
    regressed: `Regressed: ${share} got worse`,
    inconclusive: `Inconclusive: no regression shown, but ${share} could not be decided`,
    improved: `Improved: no regression, and ${share} got better`,
    unchanged: `Unchanged: no regression in ${counted(cases.length, 'case')}`,
  };
  return headlines[verdict] + (timesCompared ? '' : ' (counters only)');
}

/** The count of cases by verdict, and the samples that would decide the open ones. */
export function summary(comparison: Comparison): string {
  const counts = Object.keys(VERDICT_TITLES)
    .filter((verdict: string): boolean => countRuns(comparison, verdict) > 0)
    .map((verdict: string): string => `${countRuns(comparison, verdict)} ${verdict}`);
  const needed = comparison.cases
    .flatMap(({ checks }: RunComparison): MetricCheck[] => checks)
    .reduce((most: number, { samplesNeeded }: MetricCheck): number => Math.max(most, samplesNeeded ?? 0), 0);
  const advice = needed > 0 ? ` About ${needed} samples a side would decide what is too noisy now.` : '';
  return `Cases: ${counts.join(', ')}.${advice}`;
}

export function method({ confidence, intervalCount, paired, engine }: Comparison): string {
  const counters =
    engine === 'embedded'
      ? 'Checksums, and counters that are the same in every sample, are compared exactly.'
      : 'Checksums are compared exactly, and counters within an allowance.';
  if (intervalCount === 0) return counters;
  return (
    `${counters} Other metrics regress when the change exceeds what is allowed and its interval excludes zero. ` +
    `Base and Head are medians; the change is estimated from ${paired ? 'the ratio in each round' : 'all samples'}, ` +
    'so it need not match them. Confidence is ' +
    `${Number((100 * confidence).toFixed(2))}% over ${counted(intervalCount, 'interval')}.`
  );
}

/** Exact figures are written in full, since rounding could hide the whole difference. */
function figure(value: number, unit: MetricUnit, exact: boolean): string {
  if (!exact) return formatMetric(value, unit);
  return `${value.toLocaleString('en-US')}${unit === 'bytes' ? ' B' : ''}`;
}

export interface CheckRuns {
  label: string;
  base: string;
  head: string;
  change: string;
  allowed: string;
  /** The samples that an inconclusive check needs; empty for any other. */
  needed: string;
}

export function checkRuns(check: MetricCheck): CheckRuns {
  const { label, unit } = metricOf(check.metric);
  const exact = check.method === 'exact';
  const inPercent = !exact && check.base > 0;
  const amount = (value: number): string =>
    inPercent ? `${((100 * value) / check.base).toFixed(1)}%` : figure(value, unit, exact);
  const signed = (value: number): string => `${value > 0 ? '+' : ''}${amount(value)}`;
  const bounds = check.changeInterval;
  const interval = bounds === null ? '' : ` (${signed(bounds.low)} to ${signed(bounds.high)})`;
  const isOpen = check.verdict === 'inconclusive' && check.head !== null;
  return {
    label,
    base: figure(check.base, unit, exact),
    head: check.head === null ? 'not measured' : figure(check.head, unit, exact),
    change: check.change === null ? '' : signed(check.change) + interval,
    allowed: check.leastChange === 0 ? 'none' : amount(check.leastChange),
    needed: isOpen ? `${check.samplesNeeded ?? 'more'} (has ${check.samples})` : '',
  };
}

export function describeCheck(check: MetricCheck): string {
  const { label, base, head, change, allowed, needed } = checkRuns(check);
  const parts = [`${label}: ${base} to ${head}`, change, `allowed ${allowed}`, needed && `samples needed ${needed}`];
  return parts.filter(Boolean).join(', ');
}
