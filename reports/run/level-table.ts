import { sum } from 'simple-statistics';
import { formatMetric, type MetricKey, metricOf } from '../../harness/measure/metrics.js';
import type { Run } from '../../harness/measure/results.js';
import { terminalTable } from '../text/terminal-table.js';
import { medianOf } from './analysis/measures.js';
import { marked } from './analysis/names.js';
import type { Ranking } from './analysis/ranking.js';

interface Column {
  readonly title: string;
  /** The cell is the sum of these metrics' medians. */
  readonly keys: readonly [MetricKey, ...MetricKey[]];
}

const COLUMNS: readonly Column[] = [
  { title: 'Time', keys: ['totalMs'] },
  { title: 'Heap', keys: ['retainedHeapBytes'] },
  { title: 'GC', keys: ['gcPauseMs'] },
  { title: 'Serialization', keys: ['serializeCpuMs', 'deserializeCpuMs'] },
  { title: 'Recompute', keys: ['recomputeMs'] },
];

export const LEVEL_TABLE_KEY = [
  'Heap is what is still in use at the end. GC, serialization and recompute times add up all executors.',
  '★ marks a level that is measurably faster than all the others.',
];

function cell(run: Run, { keys }: Column): string | null {
  const medians = keys.flatMap((key) => medianOf(run, key) ?? []);
  return medians.length < keys.length ? null : formatMetric(sum(medians), metricOf(keys[0]).unit);
}

/** The levels of one memory setting for a terminal, fastest first, each with what its time went to. */
export function levelTable(ranking: Ranking): string {
  const columns = COLUMNS.filter((column) => ranking.order.some(({ run }) => cell(run, column) !== null));
  return terminalTable(
    ['Level', ...columns.map(({ title }) => title)],
    ranking.order.map(({ label, run }) => [
      marked(label, ranking, run),
      ...columns.map((column) => cell(run, column) ?? 'not measured'),
    ]),
  );
}
