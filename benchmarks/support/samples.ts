import { openEmbeddedEngine } from '../../app/measure/engines.js';
import type { MatrixOptions } from '../../app/measure/read-settings.js';
import { readSettings } from '../../app/measure/read-settings.js';
import type { EmbeddedBench } from '../../harness/measure/embedded/embedded-bench.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import type { Run, Sample } from '../../harness/measure/results.js';

export interface Case {
  bench: EmbeddedBench;
  /** One sample in fresh processes, as `storage-bench run` takes it. */
  sample(): Promise<Sample>;
}

/** The first case that `storage-bench run` would measure with these flags. */
export async function openCase(flags: MatrixOptions, workspace: Workspace): Promise<Case> {
  const settings = readSettings(flags);
  const bench = await openEmbeddedEngine(settings, workspace).open(settings.workloads[0] as string);
  const run = (await bench.listRuns()).runs[0] as Run;
  const sample = async (): Promise<Sample> => {
    const outcome = await bench.sample(run);
    if (outcome.status !== 'ok') throw new Error(`${run.workload} at ${run.level}: ${outcome.error}`);
    return outcome.sample;
  };
  return { bench, sample };
}
