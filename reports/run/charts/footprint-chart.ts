import { formatBytes } from '../../../core/units.js';
import { scatterChart } from '../../svg/scatter-chart.js';
import { measure, medianOf } from '../analysis/measures.js';
import { MARKS_KEY, marksOf } from '../analysis/names.js';
import type { Scenario } from '../analysis/workloads.js';
import type { Chart } from './chart-files.js';

export function footprintChart({ workload, budget, ranking }: Scenario): Chart | null {
  const points = (ranking?.order ?? []).flatMap(({ run, label }) => {
    const [memoryBytes, y] = [medianOf(run, 'memoryBytes'), measure(run, 'totalMs')];
    if (memoryBytes === null || y === null) return [];
    const x = memoryBytes + (medianOf(run, 'offHeapBytes') ?? 0);
    const hollow = (medianOf(run, 'diskBytes') ?? 0) > 0;
    return [{ label: `${label}, ${formatBytes(x)}`, x, y, hollow, ...marksOf(ranking, run) }];
  });
  if (points.length < 2) return null;
  const title = `${workload} (${budget}): footprint against time`;
  const svg = scatterChart({
    title,
    description: `Lower left is better. A hollow point also has blocks on disk. ${MARKS_KEY}`,
    x: { title: 'Stored in memory, on and off the heap, every copy', unit: 'bytes' },
    y: { title: 'Total time, not from zero', unit: 'ms' },
    points,
  });
  return { kind: 'footprint', title, svg };
}
