import { type MetricKey, metricOf } from '../../../harness/measure/metrics.js';
import { medianOf } from '../analysis/measures.js';
import { absenceOf, marked } from '../analysis/names.js';
import { metricCell } from '../sections/metric-tables.js';
import { formatRatio } from '../wording/figures.js';
import { type SweepAnalysis, wasNotUsed } from './analysis.js';

/** Plain text. */
export interface Table {
  readonly header: string[];
  readonly rows: string[][];
}

const ALWAYS_SHOWN: readonly MetricKey[] = ['memoryBytes', 'diskBytes', 'recomputedPartitions', 'gcPauseMs'];
const SHOWN_UNLESS_ZERO: readonly MetricKey[] = ['offHeapBytes', 'spilledBytes'];

export function rankingTable({ scenario: { ranking } }: SweepAnalysis): Table {
  const rows = (ranking?.order ?? []).map((entry) => [
    marked(entry.label, ranking, entry.run),
    metricCell(entry, 'totalMs'),
    entry === ranking?.fastest ? 'fastest' : formatRatio(entry.overFastest),
  ]);
  return { header: ['Level', 'Time', 'Against the fastest'], rows };
}

export function storageTable({ scenario: { ranking } }: SweepAnalysis): Table {
  const order = ranking?.order ?? [];
  const occurs = (key: MetricKey): boolean => order.some(({ run }) => Boolean(medianOf(run, key)));
  const keys = [...ALWAYS_SHOWN, ...SHOWN_UNLESS_ZERO.filter(occurs)];
  return {
    header: ['Level', ...keys.map((key) => metricOf(key).label)],
    rows: order.map((entry) => [entry.label, ...keys.map((key) => metricCell(entry, key))]),
  };
}

export function unrankedTable({ scenario, sweep }: SweepAnalysis): Table {
  const rows = scenario.entries
    .filter(({ run }) => run.status !== 'ok' || run.samples.length === 0)
    .map(({ run, label }) => [
      label,
      wasNotUsed(sweep, run.level) ? 'level not used' : absenceOf(run),
      run.error ?? '',
    ]);
  return { header: ['Level', 'Result', 'Cause'], rows };
}
