import { extent, median } from 'simple-statistics';
import { type Metric, metricValues } from '../metrics.js';
import type { Run, Sample } from '../results.js';
import { type Interval, ratioInterval } from '../statistics/index.js';
import { leastChange } from './budgets.js';
import type { MetricCheck, Verdict } from './comparison.js';
import type { Budget } from './config.js';

/** With fewer samples a side, values may lie close together by chance. */
const LEAST_SAMPLES_TO_SETTLE = 3;

/** One metric's values in one run, ready to be judged. */
export interface Series {
  metric: Metric;
  /** Never empty. Where `paired`, equal indices come from the same round. */
  base: number[];
  head: number[];
  paired: boolean;
  baseMedian: number;
  /** A counter with one value on each side. */
  steady: boolean;
  leastChange: number;
}

export interface SeriesContext {
  paired: boolean;
  /** Spark's scheduling and sampled size estimates move its counters between runs, even if not within one. */
  countersAreExact: boolean;
}

/** Null where BASE did not measure the metric. */
export function seriesOf(runs: [Run, Run], metric: Metric, budget: Budget, context: SeriesContext): Series | null {
  const [baseSamples, headSamples] = [runs[0].samples, runs[1].samples];
  const inBoth = (_: Sample, round: number): boolean =>
    baseSamples[round]?.[metric.key] != null && headSamples[round]?.[metric.key] != null;
  const paired = context.paired && baseSamples.some(inBoth);
  const base = metricValues(paired ? baseSamples.filter(inBoth) : baseSamples, metric.key);
  const head = metricValues(paired ? headSamples.filter(inBoth) : headSamples, metric.key);
  if (base.length === 0) return null;
  const baseMedian = median(base);
  const steady = metric.kind === 'counter' && new Set(base).size === 1 && new Set(head).size <= 1;
  const exact = steady && context.countersAreExact;
  const least = leastChange(metric, budget, baseMedian, { paired, exact });
  return { metric, base, head, paired, baseMedian, steady, leastChange: least };
}

/**
 * Whether all values lie so close together that no change among them could matter. Such a series cannot raise an
 * alarm, so it does not count in the correction. The sides are pooled, which keeps that choice blind to the outcome.
 */
export function isSettled({ base, head, leastChange: least }: Series): boolean {
  const [lowest, highest] = extent([...base, ...head]);
  const enoughSamples = Math.min(base.length, head.length) >= LEAST_SAMPLES_TO_SETTLE;
  return highest - (enoughSamples ? lowest : 0) <= least;
}

export function needsInterval(series: Series): boolean {
  return !series.steady && series.head.length > 0 && !isSettled(series);
}

/** At this many samples an interval's width falls with the square root of their number. */
const LARGE_SAMPLE = 200;
/** Makes up for the heavier tails of Student's t at the sizes that are usually needed. */
const SMALL_SAMPLE_ALLOWANCE = 8;

/** `confidence` is for this one interval, already corrected for the number of them. */
export function judge(series: Series, confidence: number): MetricCheck {
  const { metric, baseMedian, leastChange, steady } = series;
  const check: MetricCheck = {
    metric: metric.key,
    verdict: 'inconclusive',
    method: steady ? 'exact' : 'interval',
    base: baseMedian,
    head: null,
    change: null,
    changeInterval: null,
    leastChange,
    samples: Math.min(series.base.length, series.head.length),
    samplesNeeded: null,
  };
  if (series.head.length === 0) return check;
  const head = median(series.head);
  if (steady) {
    const change = head - baseMedian;
    const verdict = verdictOf({ estimate: change, low: change, high: change, confidence: 1 }, leastChange);
    return { ...check, head, change, verdict };
  }
  const interval = changeInterval(series, confidence);
  const verdict = isSettled(series) ? 'unchanged' : verdictOf(interval, leastChange);
  const bounded = interval.confidence > 0 && Number.isFinite(interval.high);
  return {
    ...check,
    verdict,
    head,
    change: interval.estimate,
    changeInterval: bounded ? { low: interval.low, high: interval.high } : null,
    samplesNeeded: verdict === 'inconclusive' ? samplesNeeded(series, check.samples, confidence) : null,
  };
}

/**
 * The least change is the dividing line between none at all and twice as much. A verdict has its estimate on one
 * side of the line, and rules out the far end of the other. So once the interval reaches no further than the
 * least change either way, there is always a verdict, which a test against the line itself could never promise.
 */
function verdictOf({ estimate, low, high }: Interval, leastChange: number): Verdict {
  if (estimate > leastChange) return low > 0 ? 'regressed' : 'inconclusive';
  if (estimate < -leastChange && high < 0) return 'improved';
  return high <= 2 * leastChange ? 'unchanged' : 'inconclusive';
}

/** The interval on the ratio, as a change in the metric's unit. */
function changeInterval({ base, head, paired, baseMedian, leastChange }: Series, confidence: number): Interval {
  // A ratio to zero has no bounds, so where there are zeros both sides are raised alike.
  const offset = base.includes(0) || head.includes(0) ? Math.max(leastChange, baseMedian, median(head), 1) : 0;
  const raise = (value: number): number => value + offset;
  const ratio = ratioInterval(base.map(raise), head.map(raise), { confidence, paired });
  const toChange = (factor: number): number => (factor - 1) * raise(baseMedian);
  return { ...ratio, estimate: toChange(ratio.estimate), low: toChange(ratio.low), high: toChange(ratio.high) };
}

/** The samples at which the interval would be narrow enough for any estimate, if the noise stays as it was. */
function samplesNeeded(series: Series, samples: number, confidence: number): number | null {
  if (samples < 2 || series.leastChange === 0) return null;
  // Repeating the values keeps their spread and sheds the penalty that a few samples pay.
  const copies = Math.ceil(LARGE_SAMPLE / samples);
  const repeat = (values: number[]): number[] => Array<number[]>(copies).fill(values).flat();
  const { low, high } = changeInterval({ ...series, base: repeat(series.base), head: repeat(series.head) }, confidence);
  const unbiased = samples / (samples - 1);
  const needed = copies * samples * unbiased * ((high - low) / 2 / series.leastChange) ** 2 + SMALL_SAMPLE_ALLOWANCE;
  return 5 * Math.ceil(Math.max(needed, samples + 1) / 5);
}
