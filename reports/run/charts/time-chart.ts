import { sum } from 'simple-statistics';
import type { MetricKey } from '../../../harness/measure/metrics.js';
import type { Run } from '../../../harness/measure/results.js';
import { barChart } from '../../svg/bar-chart.js';
import { COLOURS, type Series } from '../../svg/theme.js';
import { measure, medianOf } from '../analysis/measures.js';
import { MARKS_KEY, marksOf } from '../analysis/names.js';
import type { Workload } from '../analysis/workloads.js';
import type { Chart } from './chart-files.js';
import { levelBars } from './level-bars.js';

interface Phase extends Series {
  readonly keys: readonly MetricKey[];
}

const UNSPLIT: Phase = { label: 'Not split', colour: COLOURS.grey, keys: [] };
const PHASES: readonly Phase[] = [
  { label: 'Compute', colour: COLOURS.blue, keys: ['computeMs'] },
  { label: 'Recompute', colour: COLOURS.sky, texture: 'rising', keys: ['recomputeMs'] },
  { label: 'Serialization, both ways', colour: COLOURS.orange, keys: ['serializeCpuMs', 'deserializeCpuMs'] },
  { label: 'Size estimation', colour: COLOURS.purple, texture: 'dotted', keys: ['sizeEstimateMs'] },
  { label: 'GC', colour: COLOURS.vermilion, texture: 'falling', keys: ['gcPauseMs'] },
  { label: 'I/O', colour: COLOURS.green, keys: ['ioMs'] },
  UNSPLIT,
];

/** Each phase's share of the executors' time. Without compute time the other phases would pose as the whole. */
function shareOf(phase: Phase, run: Run): number {
  const timeMs = ({ keys }: Phase): number => sum(keys.map((key) => medianOf(run, key) ?? 0));
  const busyMs = medianOf(run, 'computeMs') === null ? 0 : sum(PHASES.map(timeMs));
  return busyMs > 0 ? timeMs(phase) / busyMs : Number(phase === UNSPLIT);
}

export function timeChart(workload: Workload): Chart | null {
  const ranked = workload.scenarios.flatMap((scenario) => scenario.ranking?.order ?? []);
  const series = PHASES.filter((phase) => ranked.some(({ run }) => shareOf(phase, run) > 0));
  const bars = levelBars(workload, (run, scenario) => {
    const interval = measure(run, 'totalMs');
    if (interval === null) return null;
    const values = series.map((phase) => interval.estimate * shareOf(phase, run));
    return { values, interval, ...marksOf(scenario.ranking, run) };
  });
  if (bars === null) return null;
  const title = `${workload.name}: time at each level`;
  const split = series.some((phase) => phase !== UNSPLIT)
    ? ' Phases are summed over executors, so their shares are scaled to the wall time.'
    : '';
  const description = `Median wall time and its interval, by storage memory. ${MARKS_KEY}${split}`;
  return { kind: 'time', title, svg: barChart({ title, description, unit: 'ms', series, ...bars }) };
}
