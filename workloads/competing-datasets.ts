import type { Context, RDD, Workload, WorkloadRun } from '../harness/engine/index.js';
import { eachPass } from './support/passes.js';
import { makeReading, type Reading, totalAbove } from './support/readings.js';

export default {
  description: 'Scans two persisted datasets in turn, so that each evicts the other when memory is short.',
  defaultSize: 400_000,
  readsInput: false,
  run(context: Context, run: WorkloadRun): Promise<number[][]> {
    const dataset = (seed: number): RDD<Reading> =>
      context
        .range(Math.ceil(run.size / 2), run.partitions)
        .map((index) => makeReading(seed, index))
        .persist(run.level);
    const first = dataset(run.seed);
    const second = dataset(run.seed + 1);
    return eachPass(run.passes, (pass) =>
      run.pass(async () => [await totalAbove(first, pass), await totalAbove(second, pass)]),
    );
  },
} satisfies Workload;
