import { median } from 'simple-statistics';
import { formatMetric, type MetricKey, metricOf } from '../../../harness/measure/metrics.js';
import type { Run } from '../../../harness/measure/results.js';
import { blocks, textTable } from '../../text/blocks.js';
import { measure } from '../analysis/measures.js';
import { absenceOf, marked } from '../analysis/names.js';
import type { Entry, Ranked } from '../analysis/ranking.js';
import type { Scenario } from '../analysis/workloads.js';
import { formatRatio, withInterval } from '../wording/figures.js';

const TIME_KEYS: readonly MetricKey[] = ['totalMs', 'firstPassMs', 'reusePassMs'];

/** No more columns in a table than fit GitHub's page. */
const DETAIL_TABLES: readonly (readonly MetricKey[])[] = [
  ['peakHeapBytes', 'retainedHeapBytes', 'peakExternalBytes', 'retainedExternalBytes'],
  ['gcCount', 'gcPauseMs', 'gcMaxPauseMs'],
  ['serializeCpuMs', 'deserializeCpuMs', 'sizeEstimateMs', 'ioMs'],
  ['computeMs', 'recomputeMs', 'recomputedPartitions', 'evictions'],
  ['memoryBytes', 'offHeapBytes', 'diskBytes', 'replicatedBytes', 'shuffleBytes', 'spilledBytes'],
];

const labelOf = (key: MetricKey): string => metricOf(key).label;

const SAMPLED =
  'A time with ± is estimated from stack samples. The figure after it is the 95% error of one such estimate. ' +
  'These times add up all task threads, so they can exceed the wall time.';

function sampledErrorMs({ samples }: Run, key: MetricKey): number | null {
  const errors = samples.flatMap((sample) => sample.sampledErrorMs?.[key] ?? []);
  return errors.length === 0 ? null : median(errors);
}

export function metricCell({ run }: Entry, key: MetricKey): string {
  const interval = measure(run, key);
  if (interval === null) return absenceOf(run);
  const errorMs = sampledErrorMs(run, key);
  const error = errorMs === null ? '' : ` ±${formatMetric(errorMs, 'ms').replace(' ', '\u00a0')}`;
  return withInterval(interval, metricOf(key).unit) + error;
}

/** The greatest figure in a column, or null when no run measured it. */
function greatest(entries: readonly Entry[], key: MetricKey): number | null {
  const highs = entries.flatMap(({ run }) => measure(run, key)?.high ?? []);
  return highs.length === 0 ? null : Math.max(...highs);
}

/** Fastest first, then the runs that could not compete, with the reason. */
export function timeTable({ entries, ranking, wrongAnswers }: Scenario): string {
  const order = ranking?.order ?? [];
  const keys = TIME_KEYS.filter((key) => key === 'totalMs' || greatest(order, key) !== null);
  const rankedRow = (entry: Ranked): string[] => [
    marked(entry.label, ranking, entry.run),
    ...keys.map((key) => metricCell(entry, key)),
    entry === ranking?.fastest ? 'fastest' : formatRatio(entry.overFastest),
  ];
  const unrankedRow = (entry: Entry): string[] => [
    entry.label,
    wrongAnswers.includes(entry) ? 'wrong answer' : absenceOf(entry.run),
    ...keys.map(() => ''),
  ];
  const unranked = entries.filter((entry) => !order.some(({ run }) => run === entry.run));
  return textTable(
    ['Level', ...keys.map(labelOf), 'Against the fastest'],
    [...order.map(rankedRow), ...unranked.map(unrankedRow)],
  );
}

export function detailTables({ ranking }: Scenario): string {
  const order = ranking?.order ?? [];
  const isSampled = (key: MetricKey): boolean => order.some(({ run }) => sampledErrorMs(run, key) !== null);
  // A phase that no stack sample met is not known to be zero, so it keeps its column and its error.
  const isShown = (key: MetricKey): boolean => (greatest(order, key) ?? 0) > 0 || isSampled(key);
  const tables = DETAIL_TABLES.map((group) => {
    const keys = group.filter(isShown);
    const row = (entry: Entry): string[] => [entry.label, ...keys.map((key) => metricCell(entry, key))];
    return keys.length === 0 ? '' : textTable(['Level', ...keys.map(labelOf)], order.map(row));
  });
  const zeros = DETAIL_TABLES.flat().filter((key) => greatest(order, key) === 0 && !isShown(key));
  return blocks(
    ...tables,
    DETAIL_TABLES.flat().some(isSampled) && SAMPLED,
    zeros.length > 0 && `Zero at every level: ${zeros.map(labelOf).join('; ')}.`,
  );
}
