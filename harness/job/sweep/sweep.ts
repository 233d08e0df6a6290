import { type Measurement, measure, resume } from '../../measure/matrix/measure.js';
import type { Results, Run, Sweep } from '../../measure/results.js';
import { type Job, JobBench } from './job-bench.js';
import { NOT_USED, twinOf } from './level-use.js';

function failTwins(job: Job, sweep: Sweep, runs: Run[], say: (message: string) => void): void {
  // The agent's own events show that it applied a level.
  if (job.agent !== undefined) return;
  for (const use of sweep.uses) {
    const twin = twinOf(use, sweep.uses);
    const run = runs.find(({ level }) => level === use.level);
    if (twin === undefined || run?.status !== 'ok') continue;
    use.used = false;
    run.status = 'failed';
    run.error = `${NOT_USED}: it persisted just what it did when given ${job.spell(twin.level)}.`;
    say(`Warning: at ${job.spell(run.level)}: ${run.error}`);
  }
}

/** Measures the job at each level of `sweep`, or goes on from `begun`. */
export async function measureLevels(
  job: Job,
  sweep: Sweep,
  measurement: Omit<Measurement, 'engine'>,
  begun: Results | undefined,
): Promise<Results> {
  const { workspace, settings } = measurement;
  const bench = new JobBench(job, sweep, workspace);
  const sweeping: Measurement = {
    ...measurement,
    engine: { name: 'spark', open: async (): Promise<JobBench> => bench },
    settings: { ...settings, workloads: [bench.name] },
    save: (results: Results): Promise<void> => {
      failTwins(job, sweep, results.runs, workspace.say);
      // Passes, partitions and executors are the job's own affair, so the settings of `run` would be false here.
      return measurement.save(Object.assign(results, { settings: null, sweep }));
    },
  };
  if (begun === undefined) return measure(sweeping);
  // Ctrl-C reports on what was saved, and may come before the first new sample.
  await sweeping.save(begun);
  return resume(begun, sweeping);
}
