import type { Context, Workload, WorkloadRun } from '../harness/engine/index.js';
import { sourcePath, writeSource } from './support/data-file.js';
import { eachPass } from './support/passes.js';
import { draw } from './support/random.js';

const DIMENSIONS = 16;
const CLUSTERS = 8;
/** For each cluster: the sum of its points in each dimension, then their count. */
const SUMS_PER_CLUSTER = DIMENSIONS + 1;

/** Coordinates are sixteenths, so their sums are exact in any order. */
function pointLine(seed: number, index: number): string {
  const cluster = draw(seed, index, 0, CLUSTERS);
  const coordinate = (_: unknown, axis: number): number =>
    (draw(seed, cluster, 100 + axis, 1600) + draw(seed, index, 1 + axis, 1200)) / 16;
  return Array.from({ length: DIMENSIONS }, coordinate).join(' ');
}

function parsePoint(line: string): number[] {
  const fields = line.split(' ');
  const point = new Array<number>(DIMENSIONS);
  for (let axis = 0; axis < DIMENSIONS; axis++) point[axis] = Number(fields[axis]);
  return point;
}

function addToNearest(sums: Float64Array, point: number[], centres: Float64Array): Float64Array {
  let nearest = 0;
  let least = Number.POSITIVE_INFINITY;
  for (let cluster = 0; cluster < CLUSTERS; cluster++) {
    let distance = 0;
    for (let axis = 0; axis < DIMENSIONS; axis++) {
      const gap = (point[axis] as number) - (centres[cluster * DIMENSIONS + axis] as number);
      distance += gap * gap;
    }
    if (distance >= least) continue;
    least = distance;
    nearest = cluster;
  }
  const start = nearest * SUMS_PER_CLUSTER;
  for (let axis = 0; axis < DIMENSIONS; axis++) (sums[start + axis] as number) += point[axis] as number;
  (sums[start + DIMENSIONS] as number)++;
  return sums;
}

function moveCentres(centres: Float64Array, sums: Float64Array): Float64Array {
  return centres.map((coordinate, index) => {
    const start = Math.floor(index / DIMENSIONS) * SUMS_PER_CLUSTER;
    const count = sums[start + DIMENSIONS] as number;
    return count === 0 ? coordinate : (sums[start + (index % DIMENSIONS)] as number) / count;
  });
}

export default {
  description: 'Parses points of 16 numbers and clusters them, one iteration in each action.',
  defaultSize: 200_000,
  readsInput: false,
  prepare: (setup) => writeSource(setup, pointLine),
  run(context: Context, run: WorkloadRun): Promise<number[][]> {
    const points = context.textFile(sourcePath(run), run.partitions).map(parsePoint).persist(run.level);
    const start = (_: unknown, index: number): number => 40 + draw(run.seed, index, 200, 100);
    let centres: Float64Array = Float64Array.from({ length: CLUSTERS * DIMENSIONS }, start);
    return eachPass(run.passes, async () => {
      const current = centres;
      const sums = await points.aggregate<Float64Array>(
        new Float64Array(CLUSTERS * SUMS_PER_CLUSTER),
        (partial, point) => addToNearest(partial, point, current),
        (left, right) => left.map((sum, index) => sum + (right[index] as number)),
      );
      centres = moveCentres(current, sums);
      return Array.from(sums, (sum) => sum * 16);
    });
  },
} satisfies Workload;
