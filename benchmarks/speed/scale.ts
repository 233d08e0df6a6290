import { median } from 'simple-statistics';
import { formatBytes, formatDuration, MIB } from '../../core/units.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import type { Sample } from '../../harness/measure/results.js';
import { type Finding, interleave, type Measure, ratioOf } from '../support/ratio.js';
import { openCase } from '../support/samples.js';

const HEAP_MIB = 32;
const SMALL_RECORDS = 320_000;

async function scaleAt(level: string, workspace: Workspace): Promise<Finding[]> {
  const shape = { levels: [level], memory: ['8m'], heap: `${HEAP_MIB}m`, passes: '2' };
  const samples: Sample[][] = [[], []];
  const measures: Measure[] = [];
  for (const [index, records] of [10 * SMALL_RECORDS, SMALL_RECORDS].entries()) {
    const { sample } = await openCase({ ...shape, size: String(records) }, workspace);
    measures.push(async () => {
      const taken = await sample();
      samples[index]?.push(taken);
      return taken.totalMs;
    });
  }
  const [largeMs, smallMs] = await interleave(measures, 2);
  const [large = [], small = []] = samples;
  const peaks = (taken: Sample[]): number[] => taken.map((sample) => sample.peakHeapBytes as number);
  const storedBytes = median(large.map(({ diskBytes, memoryBytes }) => Number(diskBytes) + Number(memoryBytes)));
  const time = ratioOf(largeMs, smallMs);
  const heap = ratioOf(peaks(large), peaks(small));
  return [
    {
      what: `${level}, stored bytes over the heap cap`,
      ratio: { estimate: storedBytes / (HEAP_MIB * MIB) },
      target: { atLeast: 10 },
      detail: `${formatBytes(storedBytes)} against ${HEAP_MIB} MiB`,
    },
    {
      what: `${level}, time on 10 times the data`,
      ratio: { estimate: time.ratio.estimate },
      target: { atMost: 12 },
      detail: `${formatDuration(time.top)} against ${formatDuration(time.bottom)}`,
    },
    {
      what: `${level}, peak heap on 10 times the data`,
      ratio: { estimate: heap.ratio.estimate },
      target: { atMost: 1 },
      detail: `${formatBytes(heap.top)} against ${formatBytes(heap.bottom)}`,
    },
  ];
}

export async function scale(workspace: Workspace): Promise<Finding[]> {
  return [...(await scaleAt('DISK_ONLY', workspace)), ...(await scaleAt('MEMORY_AND_DISK_SER', workspace))];
}
